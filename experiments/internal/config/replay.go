package config

import (
	"slices"
	"strconv"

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
		lookedUpKey("traffic.file", someText),
		lookedUpKey("traffic.flow", one(replay.ParseFilter, replay.Filter.String)),
		lookedUpKey("traffic.source", someText),
	}
}

// lookedUpKey makes a key that sets nothing by itself: its value names something outside the config.
func lookedUpKey[T any](name string, read parser[T]) key {
	return settingKey(name, read, func(*Settings, T) {})
}

func someText(v value) (string, string, error) {
	s, spelling, err := anyText(v)
	if err == nil && s == "" {
		err = badinput.Errorf("is empty; give it a value, or remove the key")
	}
	return s, spelling, err
}

// spelling returns nothing for a key that the point lacks.
func (p *Point) spelling(key string) string {
	at := slices.IndexFunc(p.Parameters, func(x Parameter) bool { return x.Key == key })
	if at < 0 {
		return ""
	}
	return p.Parameters[at].Value
}

// Respell changes what a key of the point adds to its run ids, as from a file's name to its content.
func (p *Point) Respell(key, spelling string) { p.parameter(key).Value = spelling }

// Replay returns the point's traffic file, if it has one.
func (p *Point) Replay() (Replay, bool) {
	file, err := strconv.Unquote(p.spelling("traffic.file"))
	if err != nil {
		return Replay{}, false
	}
	flows, _ := replay.ParseFilter(p.spelling("traffic.flow")) // which fails only if there is none
	return Replay{File: file, Flows: flows}, true
}

// Source returns the name of the Go function that makes the point's traffic, if one does.
func (p *Point) Source() (string, bool) {
	name, err := strconv.Unquote(p.spelling("traffic.source"))
	return name, err == nil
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
