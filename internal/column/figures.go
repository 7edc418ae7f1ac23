package column

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/stat"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// This file works out the figures that take more than a line.

// These stand beside the other figures.
const (
	Lost            = "never_delivered"
	LostShare       = "never_delivered_pct"
	IncompleteShare = "incomplete_pct"
)

// LostPerYear is the predicted loss.
const LostPerYear = "predicted_lost_per_year"

// Finished is when every receiver has all.
const Finished = "finished_ms"

const (
	percent     = 100
	bitsPerKbit = 1e3
)

func ifAnyComplete(r *pgm.Result, makespanMs float64) float64 {
	if r.IncompletePackets == r.Sent {
		return math.NaN()
	}
	return makespanMs
}

func meanDelayMs(r *pgm.Result) float64 {
	means := lists.Map(r.Receivers, func(r pgm.ReceiverResult) float64 { return r.MeanDelayMs })
	counts := lists.Map(r.Receivers, func(r pgm.ReceiverResult) float64 { return float64(r.Delivered) })
	return stat.Mean(means, counts)
}

func worstMeanMs(r *pgm.Result) float64 {
	worstMs := 0.0
	for i := range r.Receivers {
		if r.Receivers[i].Delivered == 0 { // it is the worst, and has no mean
			return math.NaN()
		}
		worstMs = max(worstMs, r.Receivers[i].MeanDelayMs)
	}
	return worstMs
}

func worstP999Ms(r *pgm.Result) float64 {
	worstMs := 0.0
	for i := range r.Receivers {
		worstMs = max(worstMs, r.Receivers[i].AppP999Ms)
	}
	return worstMs
}

func appMeanMs(r *pgm.Result) float64 {
	if r.App.Lost >= r.App.Offered {
		return math.NaN()
	}
	return r.App.MeanMs
}

func transmissionsPerPacket(r *pgm.Result) float64 {
	return 1 + float64(r.SenderRepairs+r.SenderParity)/float64(r.Sent)
}

func cutShortAtMs(r *pgm.Result) float64 {
	if r.CutShortAt == 0 {
		return math.NaN()
	}
	return r.CutShortAt.Ms()
}

func mostWaiting(r *pgm.Result) float64 {
	if r.MostWaiting == 0 {
		return math.NaN()
	}
	return float64(r.MostWaiting)
}

func orNaN(metric *float64) float64 { return *cmp.Or(metric, new(math.NaN())) }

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

// LostInTransit reports whether a receiver has missed a packet that was sent.
func LostInTransit(m *pb.Metrics) bool {
	return m.GetIncompletePackets()+m.GetLostWindow()+m.GetLostStore()+m.GetLostNcfRetries()+m.GetLostDataRetries()+
		m.GetLostDrain()+m.GetLostUnnoticed()+m.GetLostNoSpm()+m.GetLostAtJoin() > 0
}

func neverDelivered(m *pb.Metrics) float64 {
	if m.SentPackets == nil {
		return math.NaN()
	}
	lost, _ := Deliveries(m)
	return lost
}

func neverDeliveredPct(m *pb.Metrics) float64 {
	_, offered := Deliveries(m)
	return percent * neverDelivered(m) / max(offered, 1)
}

func incompletePct(m *pb.Metrics) float64 {
	unsent := m.GetUnsentPackets()
	return percent * (orNaN(m.IncompletePackets) + unsent) / max(m.GetSentPackets()+unsent, 1)
}

func usefulServers(m *pb.Metrics) float64 { return min(orNaN(m.Servers), orNaN(m.ServersToFloor)) }
