//go:build !purego

#include "textflag.h"

DATA mixes<>+0(SB)/4, $0x7feb352d
DATA mixes<>+4(SB)/4, $0x846ca68b
GLOBL mixes<>(SB), RODATA|NOPTR, $8

// vectorLosses is Draw on eight links at a time. A draw below its chance leaves a difference with the sign bit set.
TEXT ·vectorLosses(SB), NOSPLIT, $0-40
	MOVQ         keys+0(FP), SI
	MOVQ         chances+8(FP), DI
	MOVQ         count+16(FP), DX
	MOVQ         packet+24(FP), AX
	VMOVQ        AX, X0
	VPSRLQ       $32, X0, X1
	VPBROADCASTD X0, Y0
	VPBROADCASTD X1, Y1
	VPBROADCASTD mixes<>+0(SB), Y2
	VPBROADCASTD mixes<>+4(SB), Y3
	XORL         CX, CX             // the links done
	XORL         BX, BX             // their bits

next:
	VPADDD    (SI)(CX*4), Y0, Y4
	VPMULLD   Y2, Y4, Y4
	VPSRLD    $16, Y4, Y5
	VPXOR     Y1, Y4, Y4
	VPXOR     Y5, Y4, Y4
	VPMULLD   Y3, Y4, Y4
	VPSRLD    $1, Y4, Y4
	VPSUBD    (DI)(CX*4), Y4, Y4
	VMOVMSKPS Y4, AX
	SHLQ      CX, AX
	ORQ       AX, BX
	ADDQ      $8, CX
	CMPQ      CX, DX
	JLT       next

	VZEROUPPER
	MOVQ BX, ret+32(FP)
	RET
