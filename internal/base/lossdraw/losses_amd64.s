//go:build !purego

#include "textflag.h"

DATA mixes<>+0(SB)/4, $0x7feb352d
DATA mixes<>+4(SB)/4, $0x846ca68b
GLOBL mixes<>(SB), RODATA|NOPTR, $8

// vectorLosses is Draw on eight links at a time. A draw below its chance leaves a difference with the sign bit set.
// Each vector fills one byte of the set.
TEXT ·vectorLosses(SB), NOSPLIT, $0-48
	MOVQ         lost+0(FP), BX
	MOVQ         keys+8(FP), SI
	MOVQ         chances+16(FP), DI
	MOVQ         firstVector+24(FP), CX
	MOVQ         endVector+32(FP), DX
	MOVQ         packet+40(FP), AX
	VMOVQ        AX, X0
	VPSRLQ       $32, X0, X1
	VPBROADCASTD X0, Y0
	VPBROADCASTD X1, Y1
	VPBROADCASTD mixes<>+0(SB), Y2
	VPBROADCASTD mixes<>+4(SB), Y3
	LEAQ         (BX)(DX*1), DX     // the byte after the last
	ADDQ         CX, BX
	SHLQ         $5, CX             // into the lists, in bytes

next:
	VPADDD    (SI)(CX*1), Y0, Y4
	VPMULLD   Y2, Y4, Y4
	VPSRLD    $16, Y4, Y5
	VPXOR     Y1, Y4, Y4
	VPXOR     Y5, Y4, Y4
	VPMULLD   Y3, Y4, Y4
	VPSRLD    $1, Y4, Y4
	VPSUBD    (DI)(CX*1), Y4, Y4
	VMOVMSKPS Y4, AX
	MOVB      AX, (BX)
	ADDQ      $32, CX
	INCQ      BX
	CMPQ      BX, DX
	JCS       next

	VZEROUPPER
	RET
