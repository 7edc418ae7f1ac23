package results

import (
	"math"

	"pgmsim/internal/record/pb"
)

// These columns stand beside the figures in tables and plots. Unlike app_lost, every simulated record has them.
const (
	lostColumn      = "never_delivered"
	lostShareColumn = "never_delivered_pct"
)

const percent = 100

func lossColumns() []string { return []string{lostColumn, lostShareColumn} }

// lossValues are in the order of lossColumns.
func lossValues(m *pb.Metrics) []float64 {
	if m == nil || m.SentPackets == nil {
		return []float64{math.NaN(), math.NaN()}
	}
	lost, offered := deliveriesOf(m)
	return []float64{lost, percent * lost / max(offered, 1)}
}

// deliveriesOf counts the pairs of a message and a receiver. Those of unsent messages are lost.
func deliveriesOf(m *pb.Metrics) (lost, offered float64) {
	if m.AppOffered != nil {
		return m.GetAppLost(), m.GetAppOffered()
	}
	// In results revision 1, a message is a packet.
	unsent := m.GetUnsentPackets() * m.GetReceivers()
	lost = m.GetLostWindow() + m.GetLostStore() + m.GetLostNcfRetries() + m.GetLostDataRetries() +
		m.GetLostDrain() + m.GetLostUnnoticed()
	return lost + unsent, m.GetSentPackets()*m.GetReceivers() + unsent
}

// unequalLossesNote is empty if the points can be compared as they stand.
func (s *Summary) unequalLossesNote() string {
	least := math.Inf(1)
	most := 0.0
	for _, p := range s.points {
		share := s.mean(p, lostShareColumn)
		if isKnown(share) {
			least = min(least, share)
			most = max(most, share)
		}
	}
	if least >= most {
		return ""
	}
	return "The rows have unequal losses. One that gives up on slow packets looks faster for it, and is not better."
}
