//go:build unix

package main

import (
	"cmp"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"pgmsim/internal/base/lists"
)

// A run is what pgmsim run is given.
type run struct {
	config string
	jobs   int
	sets   []string
}

type cost struct{ seconds, cpuSeconds, mib float64 }

func (c cost) String() string {
	return fmt.Sprintf("%.4g s (%.4g s of CPU), %.0f MiB", c.seconds, c.cpuSeconds, c.mib)
}

func (b bench) outDir() string { return filepath.Join(b.scratch, "out") }

func (b bench) command(r run) []string {
	command := []string{b.program, "run", r.config, "--quiet", "--out", b.outDir(), "--jobs", fmt.Sprint(r.jobs)}
	for _, set := range r.sets {
		command = append(command, "--set", set)
	}
	return command
}

func (b bench) once(command []string) cost {
	_ = os.RemoveAll(b.outDir())
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stderr = os.Stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		log.Fatalf("%s: %v", strings.Join(command, " "), err)
	}
	cpu := cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	return cost{seconds: time.Since(start).Seconds(), cpuSeconds: cpu.Seconds(), mib: peakMiB(cmd.ProcessState)}
}

func peakMiB(process *os.ProcessState) float64 {
	const kib, mib = 1 << 10, 1 << 20
	peak := float64(process.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS == "darwin" { // which counts bytes
		return peak / mib
	}
	return peak * kib / mib
}

// medians takes the commands in turns, so that a slow spell of the machine hits them alike.
func (b bench) medians(rounds int, commands ...[]string) []cost {
	costs := make([][]cost, len(commands))
	for range rounds {
		for i, command := range commands {
			costs[i] = append(costs[i], b.once(command))
		}
	}
	return lists.Map(costs, func(ofCommand []cost) cost {
		slices.SortFunc(ofCommand, func(a, b cost) int { return cmp.Compare(a.seconds, b.seconds) })
		return ofCommand[rounds/2]
	})
}
