package experiments_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"pgmsim/experiments"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func ExamplePlaceByPrediction() {
	ctx := context.Background()
	network := must(topology.Generate(topology.Recipe{Generator: "powerlaw", Nodes: 200}))
	scenario := pgm.Scenario{
		Tree:     must(network.Tree(topology.TreeOptions{ReceiverCount: 44})),
		Settings: must(pgm.Profile("local")),
		Traffic:  pgm.Traffic{RateBps: 500e3, PacketBytes: 1000, Duration: 60 * sim.Second},
	}
	request := experiments.SearchRequest{Scenario: scenario, Servers: 10}
	scenario.Servers = must(experiments.PlaceByPrediction(ctx, request))

	predicted := must(experiments.Predict(ctx, scenario))
	measured := must(pgm.Run(ctx, scenario))
	fmt.Printf("predicted: mean %.0f ms, p99 %.0f ms\n", predicted.MeanMakespanMs, predicted.P99MakespanMs)
	fmt.Printf("measured:  mean %.0f ms, p99 %.0f ms, %d packets incomplete\n",
		measured.MeanMakespanMs, measured.P99MakespanMs, measured.IncompletePackets)
	// Output:
	// predicted: mean 255 ms, p99 704 ms
	// measured:  mean 255 ms, p99 711 ms, 0 packets incomplete
}

func ExamplePredict() {
	ctx := context.Background()
	for _, profile := range []string{"local", "ns2"} {
		e := must(experiments.Load("table4", "sweep=", "protocol.profile="+profile))
		predicted, err := experiments.Predict(ctx, must(e.Scenario(ctx, "")))
		if errors.Is(err, experiments.ErrNoPrediction) {
			fmt.Printf("%s: %v\n", profile, err)
			continue
		}
		fmt.Printf("%s: %.0f ms\n", profile, must(predicted, err).MeanMakespanMs)
	}
	// Output:
	// local: 287 ms
	// ns2: there is no prediction, because the servers are PGM routers, which store nothing
}
