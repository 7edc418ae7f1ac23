package config

import (
	"strconv"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/record"
)

// General holds the keys that stand in no section.
type General struct {
	Name        string
	Description string
	Parts       []string // the experiments of a suite
	Paper       string   // the part of the paper that this is
	Baseline    string   // a swept value, or KEY=VALUE
	Seed        uint64
	Repeat      int
	Simulate    bool
}

const leastMemoryBytes = 1 << 20

func generalKeys() []key {
	parts := choice(record.Table2, record.Table3, record.Table4,
		record.Figure6, record.Figure7, record.Figure8, record.Figure9)
	return []key{
		newKey("name", "", anyText, func(s *Settings) *string { return &s.Name }).inert(),
		newKey("description", "", anyText, func(s *Settings) *string { return &s.Description }).inert(),
		newKey("experiments", "", many(anyText), func(s *Settings) *[]string { return &s.Parts }).inert(),
		menuKey("paper", "", parts, func(s *Settings) *string { return &s.Paper }).inert(),
		newKey("baseline", "", baselineText, func(s *Settings) *string { return &s.Baseline }).inert(),
		newKey("seed", "1", seed, func(s *Settings) *uint64 { return &s.Seed }),
		newKey("repeat", "1", count(1, MaxRuns), func(s *Settings) *int { return &s.Repeat }).inert(),
		menuKey("simulate", "true", trueOrFalse(), func(s *Settings) *bool { return &s.Simulate }),
		settingKey("memory_limit", size(leastMemoryBytes, mostBytes), func(s *Settings, bytes int) {
			s.Scenario.MemoryBytes = int64(bytes)
		}),
	}
}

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
