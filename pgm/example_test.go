package pgm_test

import (
	"context"
	"fmt"
	"log"

	"pgmsim/pgm"
	"pgmsim/placement"
	"pgmsim/sim"
	"pgmsim/topology"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func Example() {
	network := must(topology.Generate(topology.Recipe{Generator: "powerlaw", Nodes: 200}))
	tree := must(network.Tree(topology.TreeOptions{ReceiverCount: 44}))
	traffic := pgm.Traffic{RateBps: 500e3, PacketBytes: 1000, Duration: 30 * sim.Second}

	model := placement.NewModel(tree, traffic.IntervalMs())
	servers := must(model.Place(placement.Request{Method: placement.Optimal, Servers: 10}))

	result := must(pgm.Run(context.Background(), pgm.Scenario{
		Tree: tree, Servers: servers, Settings: must(pgm.Profile("local")), Traffic: traffic, Seed: 1,
	}))
	fmt.Printf("makespan: mean %.0f ms, p99 %.0f ms; %d of %d packets incomplete\n",
		result.MeanMakespanMs, result.P99MakespanMs, result.IncompletePackets, result.Sent)
	// Output: makespan: mean 268 ms, p99 728 ms; 0 of 1875 packets incomplete
}

// The link loses nothing, but it takes 40 ms. Of ten packets 16 ms apart, the last two are on their way at 160 ms.
func ExampleScenario_DrainTime() {
	link := []byte("from,to,delay_ms,loss\nsender,receiver,40,0\n")
	network := must(topology.Parse("link.csv", link, topology.ReadOptions{}))
	scenario := pgm.Scenario{
		Tree:     must(network.Tree(topology.TreeOptions{})),
		Settings: must(pgm.Profile("local")),
		Traffic:  pgm.Traffic{RateBps: 500e3, PacketBytes: 1000, Packets: 10},
	}
	for _, drain := range []sim.Time{0, pgm.NoDrain} {
		scenario.Traffic.Drain = drain
		result := must(pgm.Run(context.Background(), scenario))
		fmt.Printf("%v ms to drain: %d lost\n", scenario.DrainTime().Ms(), result.App.Lost)
	}
	// Output:
	// 60000 ms to drain: 0 lost
	// 0 ms to drain: 2 lost
}

// Eight megabits a second are a thousand packets, so the last of 5,000 leaves after 4,999 ms.
func ExampleTraffic_file() {
	link := []byte("from,to,delay_ms,loss\nsender,hub,40,0\n")
	network := must(topology.Parse("link.csv", link, topology.ReadOptions{}))
	network = must(network.Attach(topology.Access{Receivers: 20}))
	result := must(pgm.Run(context.Background(), pgm.Scenario{
		Tree:     must(network.Tree(topology.TreeOptions{})),
		Settings: must(pgm.Profile("local")),
		Traffic:  pgm.Traffic{RateBps: 8e6, PacketBytes: 1000, FileBytes: 5e6},
	}))
	fmt.Printf("%d receivers have it after %.0f ms\n", len(result.Receivers), result.FinishedMs)
	// Output: 20 receivers have it after 5039 ms
}
