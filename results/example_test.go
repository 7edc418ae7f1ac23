package results_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"pgmsim/experiments"
	"pgmsim/results"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func ExampleSummary_Points() {
	ctx := context.Background()
	dir := must(os.MkdirTemp("", "example"))
	defer func() { _ = os.RemoveAll(dir) }()
	e := must(experiments.Load("crying-baby", "repeat=3"))
	must(must(e.Prepare(ctx, experiments.Options{Dir: dir})).Run(ctx))

	points, _ := must(results.Build(ctx, dir)).Points()
	for _, point := range points {
		makespan := point.Figures["mean_makespan_ms"]
		fmt.Printf("servers at %s: %.1f ± %.1f ms, %v packets incomplete\n",
			point.Values["placement.nodes"], makespan.Mean, makespan.CI95, point.Figures["incomplete_packets"].Mean)
	}
	// Output:
	// servers at []: 90.9 ± 4.7 ms, 0 packets incomplete
	// servers at [west]: 90.7 ± 4.6 ms, 0 packets incomplete
	// servers at [east]: 60.4 ± 0.6 ms, 0 packets incomplete
}
