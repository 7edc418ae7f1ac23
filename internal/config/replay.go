package config

import (
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/replay"
)

// Replay is a file of traffic, and which of its flows to take.
type Replay struct {
	File  string
	Flows replay.Filter
}

func replayKeys() []key {
	return []key{
		newKey("traffic.file", "", someText, func(s *Settings) *string { return &s.Replay.File }),
		newKey("traffic.flow", "", one(replay.ParseFilter, replay.Filter.String),
			func(s *Settings) *replay.Filter { return &s.Replay.Flows }),
		newKey("traffic.source", "", someText, func(s *Settings) *string { return &s.Source }),
	}
}

func someText(v value) (string, string, error) {
	s, spelling, err := anyText(v)
	if err == nil && s == "" {
		err = badinput.Errorf("is empty; give it a value, or remove the key")
	}
	return s, spelling, err
}

func (c *Config) checkReplay() error {
	if c.has("traffic.flow") && !c.has("traffic.file") {
		return c.errorAt("traffic.flow", "applies to a capture, but there is none; remove it, or set traffic.file")
	}
	isRecorded := c.has("traffic.file") || c.has("traffic.source")
	if !isRecorded || !c.has("traffic.duration") {
		return nil
	}
	for _, o := range c.entries["traffic.duration"].options {
		if o.spelling == spellTime(0) {
			return c.errorAt("traffic.duration", "leaves nothing to send; raise it, or remove it")
		}
	}
	return nil
}
