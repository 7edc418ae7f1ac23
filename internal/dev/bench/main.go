//go:build unix

// Command bench times whole processes: pgmsim beside ns-2, and pgmsim at scale.
//
//	go run ./internal/dev/bench bin/pgmsim [ns2] [scale]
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
	b := bench{program: os.Args[1], scratch: scratch}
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

func configPath(name string) string { return filepath.Join("testdata", "bench", name+".yaml") }

func (b bench) outDir() string { return filepath.Join(b.scratch, "out") }

// run returns the command that runs a config.
func (b bench) run(config string, jobs int, sets ...string) []string {
	command := []string{b.program, "run", configPath(config), "--quiet", "--out", b.outDir()}
	command = append(command, "--jobs", fmt.Sprint(jobs))
	for _, set := range sets {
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
	return cost{seconds: time.Since(start).Seconds(), mib: peakMiB(cmd.ProcessState)}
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
	medians := make([]cost, len(commands))
	for i := range costs {
		slices.SortFunc(costs[i], func(a, b cost) int { return cmp.Compare(a.seconds, b.seconds) })
		medians[i] = costs[i][rounds/2]
	}
	return medians
}

func (b bench) besideNS2(config string, rounds, batch int) {
	script := filepath.Join(b.scratch, config+".tcl")
	b.once([]string{b.program, "export", "ns2", configPath(config), "--out", script})
	costs := b.medians(rounds,
		[]string{"ns", script, "no-trace"},
		b.run(config, 1),
		b.run(config, 1, fmt.Sprint("repeat=", batch)),
		[]string{b.program, "--version"},
	)
	ns2, one, many, startUp := costs[0], costs[1], costs[2], costs[3]
	fmt.Printf("%s, one core\n  ns-2: %v\n", config, ns2)
	fmt.Printf("  pgmsim, one run: %v, of which start-up %.3g s: %.0f times as fast\n",
		one, startUp.seconds, ns2.seconds/one.seconds)
	fmt.Printf("  pgmsim, %d runs: %v: %.0f times as fast\n", batch, many, ns2.seconds*float64(batch)/many.seconds)
}

func (b bench) scale() {
	fmt.Printf("100,000 nodes, profile local: %v\n", b.once(b.run("n100000", 1)))
	profiles := []string{"protocol.profile=ns2", "protocol.profile=local"}
	for _, config := range []string{"table4-longpath", "n1000"} {
		for _, profile := range profiles {
			b.longerTraffic(config, profile)
		}
	}
	for _, profile := range profiles {
		b.batch(profile)
	}
}

func (b bench) longerTraffic(config, profile string) {
	const rounds = 5
	costs := b.medians(rounds, b.run(config, 1, profile), b.run(config, 1, profile, "traffic.duration=300s"))
	short, long := costs[0], costs[1]
	fmt.Printf("%s, %s\n", config, profile)
	fmt.Printf("  30 s of traffic: %v; 300 s: %v: %.1f times the time\n", short, long, long.seconds/short.seconds)
}

func (b bench) batch(profile string) {
	const rounds = 7
	command := func(jobs int, sets ...string) []string {
		return b.run("table4-longpath", jobs, append(sets, profile, "repeat=200")...)
	}
	costs := b.medians(rounds, command(1), command(1, "output.packets=true"), command(2))
	one, withPackets, two := costs[0], costs[1], costs[2]
	fmt.Printf("200 runs of table4-longpath, %s\n  one worker: %v\n", profile, one)
	fmt.Printf("  with packets.csv: %v: %+.0f%%\n", withPackets, 100*(withPackets.seconds/one.seconds-1))
	fmt.Printf("  two workers: %v: %.2f times the throughput\n", two, one.seconds/two.seconds)
}
