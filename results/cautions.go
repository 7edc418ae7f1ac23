package results

import (
	"fmt"
	"math"
	"slices"

	"pgmsim/internal/base/prose"
	"pgmsim/internal/column"
	"pgmsim/internal/library"
	"pgmsim/internal/record/pb"
)

// This file has what a reader has to know beside the figures.

// cautions are gathered over all runs.
type cautions struct {
	losesUnderZeroMQ bool
	mostWaiting      float64 // messages, in a run of libzmq without a mark

	repairing, routing bool         // some run has such servers
	onlyRouting        sharedValues // of the runs whose servers all route
	mixesRoles         bool         // some run has both
}

func (c *cautions) addRun(values []string, run *pb.Run) {
	m := run.Metrics
	if lookUp(run.Parameters, profileKey) == library.ZeroMQ {
		c.losesUnderZeroMQ = c.losesUnderZeroMQ || column.LostInTransit(m)
		if lookUp(run.Parameters, "protocol.send_queue") == "" {
			c.mostWaiting = max(c.mostWaiting, m.GetMostWaitingMessages())
		}
	}
	c.repairing = c.repairing || run.RepairingServers > 0
	c.routing = c.routing || run.RoutingServers > 0
	c.mixesRoles = c.mixesRoles || run.RepairingServers > 0 && run.RoutingServers > 0
	if run.RoutingServers > 0 && run.RepairingServers == 0 {
		c.onlyRouting.narrowTo(values)
	}
}

// libraryWarnings are whole sentences.
func (s *Summary) libraryWarnings() (warnings []string) {
	if s.cautions.losesUnderZeroMQ {
		warnings = append(warnings, library.LossWarning)
	}
	if warning := library.BacklogWarning(s.cautions.mostWaiting); warning != "" {
		warnings = append(warnings, warning)
	}
	return warnings
}

// whatServersDo is empty if no run has any.
func (s *Summary) whatServersDo() string {
	c := &s.cautions
	where := s.spellShared(c.onlyRouting)
	switch {
	case !c.routing && !c.repairing:
		return ""
	case !c.routing:
		return "The placed nodes store and repair packets."
	case !c.repairing:
		return "The placed nodes only route: the sender makes every repair."
	case c.mixesRoles || where == "":
		return "Some placed nodes store and repair packets, and others only route."
	}
	return "The placed nodes repair. With " + where + " they only route."
}

// tooShortFor is empty unless some point's runs have too few messages for one of the application's percentiles.
func (s *Summary) tooShortFor() string {
	fewest := math.Inf(1)
	for _, p := range s.points {
		if messages := s.mean(p, "app_offered") / s.mean(p, "receivers"); messages < fewest {
			fewest = messages
		}
	}
	names := []string{"p99", "p99.9", "p99.99"}
	first := slices.IndexFunc([]string{"app_p99_ms", "app_p999_ms", "app_p9999_ms"}, func(name string) bool {
		return column.Named(name).NeedsMoreThan(fewest)
	})
	if first < 0 {
		return ""
	}
	return fmt.Sprintf("A run of %s is too short for %s: fewer than %d lie above.",
		prose.Counted(int(math.Round(fewest)), "message"), inWords(names[first:]), column.LeastAbove)
}
