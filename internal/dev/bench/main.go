//go:build unix

// Command bench times whole processes of pgmsim, beside ns-2 where that can finish.
//
//	go run ./internal/dev/bench PROGRAM [large] [commands] [small] [long]
package main

import (
	"log"
	"os"
	"slices"
)

type bench struct{ program, scratch string }

func main() {
	const firstPart = 2
	if len(os.Args) <= firstPart {
		log.Fatal("usage: bench PROGRAM [large] [commands] [small] [long]")
	}
	scratch, err := os.MkdirTemp("", "pgmsim-bench-")
	if err != nil {
		log.Fatal(err)
	}
	b := bench{program: os.Args[1], scratch: scratch}
	parts := os.Args[firstPart:]
	if slices.Contains(parts, "large") {
		b.largeTrees()
		b.twoWorkers()
	}
	if slices.Contains(parts, "commands") {
		b.commands()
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
