package place

import (
	"regexp"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
)

// TakesKey reports whether place has a use for the key of a KEY=VALUE. Its own flags say the rest.
func TakesKey(set string) bool {
	return ShapesTree(set) || startsWith(set, "traffic", "protocol", "topology", "placement.programs")
}

// ShapesTree reports whether a KEY=VALUE is about the tree, and not about how its links behave in a run.
func ShapesTree(set string) bool {
	isLinkSetting := startsWith(set, "topology.queue", "topology.burst_length", "topology.upstream_loss")
	return startsWith(set, "topology", "seed=", "links=") && !isLinkSetting
}

// SetsLinkBehaviour reports whether a KEY=VALUE gives a link something that is no part of the tree.
func SetsLinkBehaviour(set string) bool {
	return regexp.MustCompile(`^links=.*[{,]\s*"?(queue|burst_length|outages)"?\s*:`).MatchString(set)
}

func startsWith(set string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(set, prefix) })
}

// SetInterval gives traffic the rate that has so much time between its packets.
func SetInterval(t *pgm.Traffic, intervalMs float64) error {
	switch {
	case t.Recording != nil:
		return badinput.Errorf("--interval contradicts traffic.file, whose messages have their own times; " +
			"give one of them")
	case t.MessagesPerSecond > 0:
		return badinput.Errorf("--interval contradicts traffic.message_rate and traffic.message_interval; " +
			"give one of them")
	}
	t.RateBps = float64(t.PacketBytes) * units.BitsPerByte * units.MsPerSecond / intervalMs
	if t.MessageBytes > 0 { // its packets need not be full
		t.RateBps *= t.IntervalMs() / intervalMs
	}
	return nil
}
