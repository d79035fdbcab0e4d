/* GCC on Windows keeps 32- and 64-byte vectors on a stack that is aligned to 16
 * bytes, and may move them with instructions that then fault (GCC bug 54412).
 * These assembler macros turn each such instruction into its unaligned twin,
 * which is as fast. The assembler has an option for that, but R CMD check
 * objects to it. The macros hold for one file's assembly, so not under -flto,
 * which DESCRIPTION must not ask for. */
#ifndef MRPP_SIMD_WINDOWS_H
#define MRPP_SIMD_WINDOWS_H

#define REPLACE_INSTRUCTION(from, to)                                          \
  __asm__(".macro " #from " operands:vararg; " #to " \\operands; .endm")

REPLACE_INSTRUCTION(vmovaps, vmovups);
REPLACE_INSTRUCTION(vmovapd, vmovupd);
REPLACE_INSTRUCTION(vmovdqa, vmovdqu);
REPLACE_INSTRUCTION(vmovdqa32, vmovdqu32);
REPLACE_INSTRUCTION(vmovdqa64, vmovdqu64);

#endif
