package main

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// stayOnOneCore pins this thread, and so the processes that it starts from now on.
func stayOnOneCore() error {
	runtime.LockOSThread()
	var cores unix.CPUSet
	cores.Set(runtime.NumCPU() - 1)
	return unix.SchedSetaffinity(0, &cores)
}
