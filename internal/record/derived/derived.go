// Package derived has the figures that are worked out from a run's metrics, for tables and plots.
package derived

import (
	"math"

	"pgmsim/internal/record/pb"
)

// These stand beside the other figures. Unlike app_lost, every simulated record has them.
const (
	Lost      = "never_delivered"
	LostShare = "never_delivered_pct"
	// IncompleteShare is of the packets that have no makespan, unsent ones too.
	IncompleteShare = "incomplete_pct"
)

// Columns returns the names, in the order of Values.
func Columns() []string {
	return []string{Lost, LostShare, IncompleteShare, "useful_servers", "useful_over_lp", "useful_over_fewest"}
}

// Values has NaN where a metric that a figure needs is absent.
func Values(m *pb.Metrics) []float64 {
	const percent = 100
	if m == nil {
		m = new(pb.Metrics)
	}
	lost, offered := Deliveries(m)
	if m.SentPackets == nil {
		lost = math.NaN()
	}
	// A server that is placed after the floor is reached buys nothing.
	useful := min(orNaN(m.Servers), orNaN(m.ServersToFloor))
	return []float64{
		lost, percent * lost / max(offered, 1),
		percent * (orNaN(m.IncompletePackets) + m.GetUnsentPackets()) / max(m.GetSentPackets()+m.GetUnsentPackets(), 1),
		useful, useful / orNaN(m.LpServers), useful / orNaN(m.FewestServers),
	}
}

func orNaN(metric *float64) float64 {
	if metric == nil {
		return math.NaN()
	}
	return *metric
}

// Deliveries counts the pairs of a message and a receiver. Those of unsent messages are lost.
func Deliveries(m *pb.Metrics) (lost, offered float64) {
	if m.AppOffered != nil {
		return m.GetAppLost(), m.GetAppOffered()
	}
	// In results revision 1, a message is a packet.
	unsent := m.GetUnsentPackets() * m.GetReceivers()
	lost = m.GetLostWindow() + m.GetLostStore() + m.GetLostNcfRetries() + m.GetLostDataRetries() +
		m.GetLostDrain() + m.GetLostUnnoticed()
	return lost + unsent, m.GetSentPackets()*m.GetReceivers() + unsent
}
