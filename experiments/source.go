package experiments

import (
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/config"
	"pgmsim/internal/replay"
	"pgmsim/pgm"
)

// versionSource adds the version of a point's traffic.source, if it has one, to its run ids.
func (e *Experiment) versionSource(p *config.Point) error {
	if p.Source == "" {
		return nil
	}
	source, ok := e.loader.Sources[p.Source]
	if ok {
		p.Parameters = append(p.Parameters, config.Parameter{Key: "traffic.version", Value: source.Version})
		return nil
	}
	remedy := "run the config from the Go program that gives it to experiments.Loader"
	if len(e.loader.Sources) > 0 {
		remedy = "write one of " + strings.Join(namesOf(e.loader.Sources), ", ")
	}
	return badinput.Errorf("%s: traffic.source: there is no Go function %s; %s",
		e.config.Where("traffic.source"), badinput.Quote(p.Source), remedy)
}

// recordSource gives a point the messages that its traffic.source, if it has one, offers in a repetition.
func (e *Experiment) recordSource(p *config.Point, repetition int) error {
	if p.Source == "" {
		return nil
	}
	seed := p.SeedFor(repetition, "traffic")
	messages := func(yield func(pgm.Message, error) bool) {
		for m := range e.loader.Sources[p.Source].Messages(seed) {
			if !yield(m, nil) {
				return
			}
		}
	}
	end := cutOf(p.Scenario.Traffic)
	recording, err := pgm.Record(replay.Cut(messages, end.duration, end.messages))
	if err != nil {
		return badinput.Errorf("traffic.source %s: %w", strconv.Quote(p.Source), err)
	}
	p.Scenario.Traffic.Recording = recording
	return nil
}
