package job

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// measure sums up a simulation.
func measure(r *pgm.Result, m *pb.Metrics) {
	measureReceivers(r, m)
	measureTraffic(r, m)
	measureLosses(r, m)
	measureApp(r, m)
	if r.CutShortAt > 0 {
		m.CutShortAtMs = new(r.CutShortAt.Ms())
	}
}

func measureReceivers(r *pgm.Result, m *pb.Metrics) {
	means := make([]float64, len(r.Receivers))
	counts := make([]float64, len(r.Receivers))
	for i, receiver := range r.Receivers {
		means[i] = receiver.MeanDelayMs
		counts[i] = float64(receiver.Delivered)
	}
	m.MeanDelayMs = record.Number(stat.Mean(means, counts))
	// A receiver that got nothing is the worst, and has no mean.
	if slices.Min(counts) > 0 {
		m.WorstReceiverMeanMs = new(slices.Max(means))
		m.MeasuredOverModel = record.Number(*m.WorstReceiverMeanMs / m.GetModelMakespanMs())
	}
}

func measureTraffic(r *pgm.Result, m *pb.Metrics) {
	const bitsPerKbit = 1e3
	m.SentPackets = record.Number(r.Sent)
	m.OfferedPackets = record.Number(r.Offered)
	m.UnsentPackets = record.Number(r.Unsent)
	m.ThroughputKbps = record.Number(r.ThroughputBps / bitsPerKbit)
	m.SenderNaks = record.Number(r.SenderNAKs)
	m.SenderAsked = record.Number(r.SenderAsked)
	m.BufferDrops = record.Number(r.BufferDrops)
	m.SenderRdata = record.Number(r.SenderRepairs)
	m.TotalNaks = record.Number(r.NAKs)
	m.TotalRdata = record.Number(r.Repairs)
	m.RepairTrafficBytes = record.Number(r.RecoveryBytes)
	m.CarriedBytes = record.Number(r.CarriedBytes)
	m.SenderParity = record.Number(r.SenderParity)
	m.TotalParity = record.Number(r.Parity)
	m.RebuiltDeliveries = record.Number(r.Rebuilt)
	m.SenderNullNaks = record.Number(r.NullNAKs)
	m.TransmissionsPerPacket = record.Number(1 + float64(r.SenderRepairs+r.SenderParity)/float64(r.Sent))
	m.LongestWaitMs = new(r.LongestWait.Ms())
	m.BacklogGrowthMs = new(r.BacklogGrowth.Ms())
	m.QueueGrowthMs = new(r.QueueGrowth.Ms())
	m.QueueDrops = record.Number(r.QueueDrops)
}

func measureLosses(r *pgm.Result, m *pb.Metrics) {
	m.LostWindow = record.Number(r.Lost.Window)
	m.LostStore = record.Number(r.Lost.Store)
	m.LostDrain = record.Number(r.Lost.Drain)
	m.LostNcfRetries = record.Number(r.Lost.NCFRetries)
	m.LostDataRetries = record.Number(r.Lost.DataRetries)
	m.LostUnconfirmed = record.Number(r.Unconfirmed)
	m.LostNoSpm = record.Number(r.Lost.NoSPM)
	m.LostAtJoin = record.Number(r.Lost.AtJoin)
	m.ExcusedDeliveries = record.Number(r.Excused)
	m.LostUnnoticed = record.Number(r.Lost.Unnoticed)
}
