//go:build unix

// Command bench times whole processes: pgmsim beside its last release, and beside ns-2 where that can finish.
//
//	go run ./internal/dev/bench PROGRAM RELEASE [large] [small] [long]
package main

import (
	"log"
	"os"
	"slices"
)

type bench struct{ program, release, scratch string }

func main() {
	const firstPart = 3
	if len(os.Args) <= firstPart {
		log.Fatal("usage: bench PROGRAM RELEASE [large] [small] [long]")
	}
	scratch, err := os.MkdirTemp("", "pgmsim-bench-")
	if err != nil {
		log.Fatal(err)
	}
	b := bench{program: os.Args[1], release: os.Args[2], scratch: scratch}
	parts := os.Args[firstPart:]
	if slices.Contains(parts, "large") {
		b.largeTrees()
		b.twoWorkers()
	}
	if err := stayOnOneCore(); err != nil {
		log.Print("not pinned to one core, so --jobs 1 has to do: ", err)
	}
	if slices.Contains(parts, "small") {
		b.besideNS2("table4-longpath", 100, 7)
		b.besideNS2("n1000", 10, 1)
		b.feeds()
	}
	if slices.Contains(parts, "long") {
		b.hours()
	}
	_ = os.RemoveAll(scratch)
}
