//go:build unix

// Command bench times whole processes: pgmsim beside ns-2, and pgmsim at scale.
//
//	go run ./internal/dev/bench bin/pgmsim [ns2] [scale]
package main

import (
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
)

type bench struct{ program, scratch string }

type cost struct{ seconds, mib float64 }

func (c cost) String() string { return fmt.Sprintf("%.4g s, %.0f MiB", c.seconds, c.mib) }

func main() {
	if len(os.Args) < 3 {
		log.Fatal("usage: bench PROGRAM [ns2] [scale]")
	}
	scratch, err := os.MkdirTemp("", "pgmsim-bench-")
	if err != nil {
		log.Fatal(err)
	}
	b := bench{os.Args[1], scratch}
	if slices.Contains(os.Args[2:], "scale") {
		b.scale()
	}
	if _, err := exec.LookPath("ns"); err != nil {
		fmt.Println("ns-2 is not installed (Debian package ns2), so there is no comparison with it.")
	} else if slices.Contains(os.Args[2:], "ns2") {
		if err := stayOnOneCore(); err != nil {
			log.Print("not pinned to one core, so --jobs 1 has to do: ", err)
		}
		b.besideNS2("table4-longpath", 9, 50)
		b.besideNS2("n1000", 1, 5)
	}
	_ = os.RemoveAll(scratch)
}

func (b bench) run(config string, jobs int, sets ...string) []string {
	command := []string{b.program, "run", filepath.Join("testdata", "bench", config+".yaml"), "--quiet", "--out", filepath.Join(b.scratch, "out"), "--jobs", fmt.Sprint(jobs)}
	for _, set := range sets {
		command = append(command, "--set", set)
	}
	return command
}

func (b bench) once(command []string) cost {
	_ = os.RemoveAll(filepath.Join(b.scratch, "out"))
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stderr = os.Stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		log.Fatalf("%s: %v", strings.Join(command, " "), err)
	}
	c := cost{time.Since(start).Seconds(), float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024}
	if runtime.GOOS == "darwin" { // which counts bytes
		c.mib /= 1024
	}
	return c
}

// medians takes the commands in turns, so that a slow spell of the machine hits them alike.
func (b bench) medians(rounds int, commands ...[]string) []cost {
	costs := make([][]cost, len(commands))
	for range rounds {
		for i, command := range commands {
			costs[i] = append(costs[i], b.once(command))
		}
	}
	medians := make([]cost, len(commands))
	for i := range costs {
		slices.SortFunc(costs[i], func(a, b cost) int { return int(1e9 * (a.seconds - b.seconds)) })
		medians[i] = costs[i][rounds/2]
	}
	return medians
}

func (b bench) besideNS2(config string, rounds, batch int) {
	script := filepath.Join(b.scratch, config+".tcl")
	b.once([]string{b.program, "export", "ns2", filepath.Join("testdata", "bench", config+".yaml"), "--out", script})
	c := b.medians(rounds, []string{"ns", script, "no-trace"}, b.run(config, 1), b.run(config, 1, fmt.Sprint("repeat=", batch)), []string{b.program, "--version"})
	fmt.Printf("%s, one core\n  ns-2: %v\n", config, c[0])
	fmt.Printf("  pgmsim, one run: %v, of which start-up %.3g s: %.0f times as fast\n", c[1], c[3].seconds, c[0].seconds/c[1].seconds)
	fmt.Printf("  pgmsim, %d runs: %v: %.0f times as fast\n", batch, c[2], c[0].seconds*float64(batch)/c[2].seconds)
}

func (b bench) scale() {
	fmt.Printf("100,000 nodes, profile local: %v\n", b.medians(1, b.run("n100000", 1))[0])
	for _, config := range []string{"table4-longpath", "n1000"} {
		for _, profile := range []string{"protocol.profile=ns2", "protocol.profile=local"} {
			c := b.medians(5, b.run(config, 1, profile), b.run(config, 1, profile, "traffic.duration=300s"))
			fmt.Printf("%s, %s\n  30 s of traffic: %v; 300 s: %v: %.1f times the time\n", config, profile, c[0], c[1], c[1].seconds/c[0].seconds)
		}
	}
	for _, profile := range []string{"protocol.profile=ns2", "protocol.profile=local"} {
		batch := func(jobs int, sets ...string) []string {
			return b.run("table4-longpath", jobs, append(sets, profile, "repeat=200")...)
		}
		c := b.medians(7, batch(1), batch(1, "output.packets=true"), batch(2))
		fmt.Printf("200 runs of table4-longpath, %s\n  one worker: %v\n  with packets.csv: %v: %+.0f%%\n  two workers: %v: %.2f times the throughput\n",
			profile, c[0], c[1], 100*(c[1].seconds/c[0].seconds-1), c[2], c[0].seconds/c[2].seconds)
	}
}
