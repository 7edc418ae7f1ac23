package place

import (
	"cmp"
	"slices"
	"strings"

	"pgmsim/experiments"
	"pgmsim/internal/base/badinput"
	"pgmsim/pgm"
)

// IsCondition reports whether a KEY=VALUE is one of those that Conditions has a use for.
func IsCondition(set string) bool {
	used := []string{"traffic", "protocol", "topology.queue", "topology.burst_length", "topology.upstream_loss"}
	return slices.ContainsFunc(used, func(prefix string) bool { return strings.HasPrefix(set, prefix) })
}

// Conditions returns a config's protocol and traffic, by default Table 4's. An interval above 0 sets the rate.
func Conditions(config string, sets []string, intervalMs float64) (s pgm.Scenario, notes []string, err error) {
	e, err := experiments.Load(cmp.Or(config, "table4"), sets...)
	if err != nil {
		return s, nil, err
	}
	s, err = e.Conditions()
	if err != nil {
		return s, nil, err
	}
	if intervalMs > 0 {
		err = setInterval(&s.Traffic, intervalMs)
	}
	return s, e.Notes(), err
}

func setInterval(t *pgm.Traffic, intervalMs float64) error {
	const (
		bitsPerByte = 8
		msPerSecond = 1e3
	)
	switch {
	case t.Recording != nil:
		return badinput.Errorf("--interval contradicts traffic.file, whose messages have their own times; " +
			"give one of them")
	case t.MessagesPerSecond > 0:
		return badinput.Errorf("--interval contradicts traffic.message_rate and traffic.message_interval; " +
			"give one of them")
	}
	t.RateBps = float64(t.PacketBytes) * bitsPerByte * msPerSecond / intervalMs
	if t.MessageBytes > 0 { // its packets need not be full
		t.RateBps *= t.IntervalMs() / intervalMs
	}
	return nil
}
