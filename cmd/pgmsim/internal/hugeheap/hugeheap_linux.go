package hugeheap

import (
	"syscall"
	"unsafe"
)

// filler is never touched, so it costs no memory.
var filler []byte

// This runs before the libraries allocate, because it imports nothing but syscall.
func init() {
	const (
		hugePage = 2 << 20
		probe    = 40 << 10
	)
	// The huge page in use has small pages already. Taking up the rest of it moves the heap on to the next.
	filler = make([]byte, probe)
	used := (uintptr(unsafe.Pointer(&filler[0])) + probe) % hugePage
	filler = make([]byte, hugePage-used+probe)
	next := (uintptr(unsafe.Pointer(&filler[0])) + hugePage - 1) &^ (hugePage - 1)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, next, 2*hugePage, syscall.MADV_HUGEPAGE) // only advice
}
