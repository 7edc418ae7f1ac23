package config

import (
	"fmt"
	"strconv"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/internal/record"
	"pgmsim/sim"
)

func generalKeys() []Key {
	const leastMemoryBytes = 1 << 20
	parts := choice(record.Table2, record.Table3, record.Table4,
		record.Figure6, record.Figure7, record.Figure8, record.Figure9)
	memory := written("a size of 1MiB or more", size(leastMemoryBytes, mostBytes))
	setMemory := func(s *Settings, bytes int) { s.Scenario.MemoryBytes = int64(bytes) }
	return []Key{
		{Name: "name", Otherwise: "the file's name", Use: Presents, Help: "the default output folder is out/NAME",
			value: aText().in(func(s *Settings) *string { return &s.Name })},
		{Name: "description", Use: Presents, Help: "what is asked; it opens the summary and the report",
			value: aText().in(func(s *Settings) *string { return &s.Description })},
		{Name: "experiments", Use: ChoosesRuns,
			Help:  "makes the config a suite, whose parts are each run in a subfolder",
			value: written("a list of configs", many(anyText)).in(func(s *Settings) *[]string { return &s.Parts })},
		{Name: "paper", Use: Presents,
			Help:  "the paper's table or figure that this reproduces, for a suite's scoreboard",
			value: parts.in(func(s *Settings) *string { return &s.Paper })},
		{Name: "baseline", Otherwise: "the first method", Use: Presents,
			Help: "the point that the others are compared with, run by run",
			value: written("a swept value, or KEY=VALUE", baselineText).
				in(func(s *Settings) *string { return &s.Baseline })},
		{Name: "seed", Default: "1", Help: "decides all that is random",
			value: aSeed().in(func(s *Settings) *uint64 { return &s.Seed })},
		{Name: "repeat", Default: "1", Use: ChoosesRuns, Help: "repetitions of each sweep point, numbered from 0",
			value: whole(1, MaxRuns).in(func(s *Settings) *int { return &s.Repeat })},
		{Name: "simulate", Default: "true", Help: "false computes the models alone",
			value: aSwitch().in(func(s *Settings) *bool { return &s.Simulate })},
		{Name: "memory_limit", Otherwise: "1GiB", Unit: units.Bytes,
			Help:  "what one run may take for its open losses. A storm that reaches it is cut short",
			value: memory.by(setMemory)},
	}
}

func modelKeys() []Key {
	return []Key{
		{Name: "model.predict", Otherwise: "false",
			Help:  "adds the predicted makespan, repair traffic and losses a year, with or without simulate",
			value: aSwitch().in(func(s *Settings) *bool { return &s.Model.Predict })},
		{Name: "model.compare", Otherwise: "false",
			Help:  "adds the optimum, and the servers needed to reach the floor",
			value: aSwitch().in(func(s *Settings) *bool { return &s.Model.Compare })},
		{Name: "model.bounds", Otherwise: "false", Help: "adds both LP bounds, from GLPK's glpsol",
			value: aSwitch().in(func(s *Settings) *bool { return &s.Model.Bounds })},
		{Name: "model.time_limit", Otherwise: "60s", Use: ChoosesRuns, Help: "for each call of glpsol",
			value: aTime().in(func(s *Settings) *sim.Time { return &s.Model.TimeLimit })},
	}
}

func outputKeys() []Key {
	const mostCureRuns = 1000
	cureRuns := meaning(whole(0, mostCureRuns), func(runs int) *int { return &runs })
	return []Key{
		{Name: "output.packets", Default: "true", Help: "writes packets.csv",
			value: aSwitch().in(func(s *Settings) *bool { return &s.Output.Packets })},
		{Name: "output.receivers", Default: "true", Help: "writes receivers.csv",
			value: aSwitch().in(func(s *Settings) *bool { return &s.Output.Receivers })},
		{Name: "output.deliveries", Default: "false", Help: "writes deliveries.csv",
			value: aSwitch().in(func(s *Settings) *bool { return &s.Output.Deliveries })},
		{Name: "output.report", Default: "true", Help: "writes report.html",
			value: aSwitch().in(func(s *Settings) *bool { return &s.Output.Report })},
		{Name: "output.cure_runs", Otherwise: fmt.Sprintf("up to %d, and fewer of a large run", record.UsualCureRuns),
			Help:  "how often each verdict's worst run may be run again, to find a cure. 0 tries none",
			value: cureRuns.in(func(s *Settings) **int { return &s.Output.CureRuns })},
	}
}

// siteKeys are part of run ids, because only a run knows the tree, and so it records each receiver's site.
func siteKeys() []Key {
	return []Key{
		{Name: "output.sites",
			Help: "such as the core of each data centre. Each receiver belongs to the nearest one at or above it, " +
				"or else to the sender. The tables of receivers then go by these sites, and sites.csv is " +
				"written",
			value: someNodes().in(func(s *Settings) *[]string { return &s.Output.Sites })},
	}
}

func exceptionKeys() []Key {
	return []Key{
		{Name: "drops", Default: "[]",
			Help: "scripted losses, such as {from: 1, to: 2, kind: ODATA, nth: 2}. Kinds are ODATA, RDATA, " +
				"PARITY, NCF, SPM and POLL going down, and NAK, NNAK, ACK, SPMR and POLR going up",
			value: written("a list", many(drop)).in(func(s *Settings) *[]Drop { return &s.Drops })},
		{Name: "hosts", Help: "the receivers that differ from the others",
			value: written("a list", many(host)).in(func(s *Settings) *[]Host { return &s.Hosts })},
		{Name: "links", Help: "the links that differ from the others",
			value: written("a list", many(link)).in(func(s *Settings) *[]Link { return &s.Links })},
	}
}

func aSeed() syntax[uint64] { return written("a whole number of 0 or more", seed) }

func seed(v value) (uint64, string, error) {
	parse := func(s string) (uint64, error) {
		x, err := strconv.ParseUint(s, 10, 64)
		if err != nil {
			return 0, badinput.Errorf("%s is not a seed; write a whole number of 0 or more", badinput.Quote(s))
		}
		return x, nil
	}
	spell := func(x uint64) string { return strconv.FormatUint(x, 10) }
	return one(parse, spell)(v)
}
