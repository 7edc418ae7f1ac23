// Command source sends traffic that is made in Go: video, with a large frame each second.
package main

import (
	"context"
	"fmt"
	"iter"
	"log"
	"math/rand/v2"

	"pgmsim/experiments"
	"pgmsim/pgm"
	"pgmsim/results"
	"pgmsim/sim"
)

func video(seed uint64) iter.Seq[pgm.Message] {
	const (
		framesPerSecond = 25
		keyFrameBytes   = 30_000
		mostOtherBytes  = 3000
	)
	return func(yield func(pgm.Message) bool) {
		random := rand.New(rand.NewPCG(seed, 0)) // made here, so that every pass gives the same frames
		for frame := 0; ; frame++ {
			m := pgm.Message{At: sim.Time(frame) * sim.Second / framesPerSecond, Bytes: 1 + random.IntN(mostOtherBytes)}
			if frame%framesPerSecond == 0 {
				m.Bytes = keyFrameBytes
			}
			if !yield(m) {
				return
			}
		}
	}
}

func main() {
	loader := experiments.Loader{Sources: map[string]experiments.Source{"video": {Version: "1", Messages: video}}}
	e, err := loader.Load("table4", "repeat=5", "sweep=", "traffic.source=video", "traffic.duration=10s")
	if err != nil {
		log.Fatal(err)
	}
	const dir = "out/video"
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
