//go:build unix

package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
)

func configPath(name string) string { return filepath.Join("testdata", "bench", name+".yaml") }

// besideRelease prints and returns the cost of one config.
func (b bench) besideRelease(title string, rounds int, r run) cost {
	costs := b.medians(rounds, b.command(b.release, r), b.command(b.program, r))
	fmt.Printf("%s\n  release: %v\n  now:     %v: %.2f times as fast\n",
		title, costs[0], costs[1], costs[0].seconds/costs[1].seconds)
	return costs[1]
}

// largeTrees differ only in their size. The smaller ones are repeated, so that start-up does not count.
func (b bench) largeTrees() {
	const packets, nodesPerServer = 1875, 50
	for _, size := range []struct{ nodes, repeat int }{{1000, 200}, {10_000, 20}, {100_000, 2}, {1_000_000, 1}} {
		c := b.besideRelease(fmt.Sprintf("%d nodes, %d runs, two cores", size.nodes, size.repeat), 1, run{
			config: configPath("n1000000"),
			jobs:   2,
			sets: []string{
				fmt.Sprint("topology.nodes=", size.nodes),
				fmt.Sprint("placement.servers=", size.nodes/nodesPerServer),
				fmt.Sprint("repeat=", size.repeat),
			},
		})
		costNs := c.cpuSeconds * 1e9 / float64(size.nodes*size.repeat*packets)
		fmt.Printf("  %.1f ns of CPU for each node and packet\n", costNs)
	}
	whole := run{config: configPath("n1000000"), jobs: 2, sets: []string{allOutputs}}
	fmt.Printf("  with the default outputs: %v\n", b.once(b.command(b.program, whole)))
	mixedLinks := []string{"topology.bandwidth=100Mbps..1Gbps", "topology.queue=100"}
	mixed := run{config: whole.config, jobs: 2, sets: mixedLinks}
	fmt.Printf("  with mixed bandwidths and queue limits: %v\n", b.once(b.command(b.program, mixed)))
}

const allOutputs = "output={packets: true, receivers: true, report: true}"

func (b bench) twoWorkers() {
	const rounds = 3
	batch := func(jobs int, sets ...string) []string {
		sets = append(sets, "protocol.profile=local", "repeat=200")
		return b.command(b.program, run{config: configPath("table4-longpath"), jobs: jobs, sets: sets})
	}
	costs := b.medians(rounds, batch(1), batch(2), batch(2, "output.packets=true"))
	fmt.Printf("table4-longpath, local, 200 runs\n  one worker: %v\n", costs[0])
	fmt.Printf("  two: %v: %.2f times the throughput\n", costs[1], costs[0].seconds/costs[1].seconds)
	fmt.Printf("  two, with packets.csv: %v: %+.0f%%\n", costs[2], 100*(costs[2].seconds/costs[1].seconds-1))
}

func (b bench) besideNS2(name string, batch, ns2Rounds int) {
	const rounds = 5
	config := configPath(name)
	repeat := fmt.Sprint("repeat=", batch)
	title := fmt.Sprintf("%s, %d runs, one core", name, batch)
	local := run{config: config, jobs: 1, sets: []string{repeat, "protocol.profile=local"}}
	b.besideRelease(title+", local", rounds, local)
	many := b.besideRelease(title+", ns2", rounds, run{config: config, jobs: 1, sets: []string{repeat}})
	one := b.besideRelease(name+", one run, one core, ns2", rounds, run{config: config, jobs: 1})
	if _, err := exec.LookPath("ns"); err != nil {
		fmt.Println("ns-2 is not installed (Debian package ns2), so there is no comparison with it.")
		return
	}
	script := filepath.Join(b.scratch, name+".tcl")
	b.once([]string{b.program, "export", "ns2", config, "--out", script})
	ns2 := b.medians(ns2Rounds, []string{"ns", script, "no-trace"})[0]
	fmt.Printf("  ns-2:    %v. One run is %.0f times as fast, and one of a batch %.0f times\n",
		ns2, ns2.seconds/one.seconds, ns2.seconds*float64(batch)/many.seconds)
}

// shippedFeed is the cured row of that experiment, which the release cannot express.
func shippedFeed(duration string) run {
	sets := []string{"protocol.window=1s", "repeat=1", "output.report=false", "traffic.duration=" + duration}
	return run{config: "feed", jobs: 1, sets: sets}
}

func (b bench) feeds() {
	const rounds = 3
	b.besideRelease("feed300, a minute, one core", rounds, run{config: configPath("feed300"), jobs: 1})
	fmt.Printf("feed, a minute, one core: %v\n", b.medians(rounds, b.command(b.program, shippedFeed("60s")))[0])
}

// hours are beyond the release's limit on packets.
func (b bench) hours() {
	long := run{config: configPath("feed300"), jobs: 1, sets: []string{"traffic.duration=3600s"}}
	fmt.Printf("feed300, an hour, one core: %v\n", b.once(b.command(b.program, long)))
	fmt.Printf("feed, an hour, one core: %v\n", b.once(b.command(b.program, shippedFeed("3600s"))))
}
