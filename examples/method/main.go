// Command method compares a placement that is written in Go with longpath.
package main

import (
	"context"
	"fmt"
	"log"
	"slices"

	"pgmsim/experiments"
	"pgmsim/results"
)

// greedy adds one server at a time, where it lowers the model's makespan most.
func greedy(_ context.Context, p experiments.Problem) ([]int, error) {
	servers := append([]int{0}, p.Fixed...) // node 0 is the sender
	given := len(servers)
	for range p.Choose {
		makespansMs := make([]float64, len(p.Candidates))
		for i, node := range p.Candidates {
			makespansMs[i], _ = p.Model.MakespanMs(append(servers, node))
		}
		best := slices.Index(makespansMs, slices.Min(makespansMs))
		servers = append(servers, p.Candidates[best])
		p.Candidates = slices.Delete(p.Candidates, best, best+1)
	}
	return servers[given:], nil
}

func main() {
	loader := experiments.Loader{Methods: map[string]experiments.Method{"greedy": {Version: "1", Place: greedy}}}
	e, err := loader.Load("table4", "repeat=5", "sweep=", "sweep.placement.method=[longpath, greedy]")
	if err != nil {
		log.Fatal(err)
	}
	const dir = "out/greedy"
	ctx := context.Background()
	campaign, err := e.Prepare(ctx, experiments.Options{Dir: dir})
	if err != nil {
		log.Fatal(err)
	}
	if _, err := campaign.Run(ctx); err != nil {
		log.Fatal(err)
	}
	summary, err := results.Build(ctx, dir)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(summary)
}
