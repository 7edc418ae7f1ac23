//go:build unix

package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
)

func configPath(name string) string { return filepath.Join("testdata", "bench", name+".yaml") }

// show prints and returns the cost of one config.
func (b bench) show(title string, rounds int, r run) cost {
	c := b.medians(rounds, b.command(r))[0]
	fmt.Printf("%s: %v\n", title, c)
	return c
}

// largeTrees differ only in their size. The smaller ones are repeated, so that start-up does not count.
func (b bench) largeTrees() {
	const packets, nodesPerServer = 1875, 50
	for _, size := range []struct{ nodes, repeat int }{{1000, 200}, {10_000, 20}, {100_000, 2}, {1_000_000, 1}} {
		c := b.show(fmt.Sprintf("%d nodes, %d runs, two cores", size.nodes, size.repeat), 1, run{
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
	b.show("  with the default outputs", 1, run{config: configPath("n1000000"), jobs: 2, sets: []string{allOutputs}})
	mixedLinks := []string{"topology.bandwidth=100Mbps..1Gbps", "topology.queue=100"}
	b.show("  with mixed bandwidths and queues", 1, run{config: configPath("n1000000"), jobs: 2, sets: mixedLinks})
}

// commands are what a user types first, and a storm that reaches the limit on memory.
func (b bench) commands() {
	const rounds, starts = 3, 21
	fmt.Printf("starting: %v\n", b.medians(starts, []string{b.program, "--version"})[0])
	b.show("table4", rounds, run{config: "table4", jobs: 2})
	b.show("paper", 1, run{config: "paper", jobs: 2})
	b.show("file", 1, run{config: "file", jobs: 2})
	oneFile := []string{"sweep=", "repeat=1", "placement.method=none", "traffic.size=2GB", "output.report=false"}
	b.show("2 GB to 500 receivers, one run", 1, run{config: "file", jobs: 2, sets: oneFile})
	b.show("10,000 runs of 20 nodes and 20 packets", rounds, run{config: configPath("tiny-runs"), jobs: 2})
	b.show("a storm", 1, run{config: configPath("storm"), jobs: 2})
}

const allOutputs = "output={packets: true, receivers: true, report: true}"

func (b bench) twoWorkers() {
	const rounds = 3
	batch := func(jobs int, sets ...string) []string {
		sets = append(sets, "protocol.profile=local", "repeat=200")
		return b.command(run{config: configPath("table4-longpath"), jobs: jobs, sets: sets})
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
	many := b.show(title+", ns2", rounds, run{config: config, jobs: 1, sets: []string{repeat}})
	one := b.show(name+", one run, one core, ns2", rounds, run{config: config, jobs: 1})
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

// shippedFeed is the cured row of that experiment.
func shippedFeed(duration string) run {
	sets := []string{"protocol.window=1s", "repeat=1", "output.report=false", "traffic.duration=" + duration}
	return run{config: "feed", jobs: 1, sets: sets}
}

func (b bench) feeds() {
	const rounds = 3
	b.show("feed300, a minute, one core", rounds, run{config: configPath("feed300"), jobs: 1})
	b.show("feed, a minute, one core", rounds, shippedFeed("60s"))
}

func (b bench) hours() {
	long := run{config: configPath("feed300"), jobs: 1, sets: []string{"traffic.duration=3600s"}}
	b.show("feed300, an hour, one core", 1, long)
	b.show("feed, an hour, one core", 1, shippedFeed("3600s"))
}
