package job

import (
	"math"
	"slices"

	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// measureApp keeps the figures that are infinite, as they say that data never came.
func measureApp(r *pgm.Result, m *pb.Metrics) {
	app := &r.App
	if app.Lost < app.Offered {
		m.AppMeanMs = new(app.MeanMs)
	}
	m.AppP50Ms = new(app.P50Ms)
	m.AppP99Ms = new(app.P99Ms)
	m.AppP999Ms = new(app.P999Ms)
	m.AppMaxMs = new(app.MaxMs)
	m.AppLost = record.Number(app.Lost)
	m.AppOffered = record.Number(app.Offered)
	worstMs := 0.0
	for i := range r.Receivers {
		worstMs = max(worstMs, r.Receivers[i].AppP999Ms)
	}
	m.WorstReceiverAppP999Ms = new(worstMs)
}

// coarseDelays merges the bins into fewer, which is enough for a plot.
func coarseDelays(bins []pgm.DelayBin) *pb.AppDelays {
	const binsPerDoubling = 16
	delays := new(pb.AppDelays)
	untilMs := 0.0
	for _, bin := range bins {
		if bin.Ms >= untilMs {
			number := math.Floor(binsPerDoubling * math.Log2(bin.Ms))
			untilMs = math.Exp2((number + 1) / binsPerDoubling)
			delays.FromMs = append(delays.FromMs, float32(math.Exp2(number/binsPerDoubling)))
			delays.Count = append(delays.Count, 0)
		}
		delays.Count[len(delays.Count)-1] += uint64(bin.Count)
	}
	return delays
}

func describeReceivers(receivers []pgm.ReceiverResult, details *pb.Receivers) {
	count := len(receivers)
	details.MeanDelayMs = make([]float64, count)
	details.DeliveredPackets = make([]uint32, count)
	details.AppMeanMs = make([]float64, count)
	details.AppP99Ms = make([]float64, count)
	details.AppP999Ms = make([]float64, count)
	details.AppLost = make([]uint64, count)
	details.Naks = make([]uint64, count)
	for i := range receivers {
		r := &receivers[i]
		details.MeanDelayMs[i] = r.MeanDelayMs
		details.DeliveredPackets[i] = uint32(r.Delivered)
		details.AppMeanMs[i] = r.AppMeanMs
		details.AppP99Ms[i] = r.AppP99Ms
		details.AppP999Ms[i] = r.AppP999Ms
		details.AppLost[i] = uint64(r.AppLost)
		details.Naks[i] = uint64(r.NAKs)
	}
	if slices.ContainsFunc(receivers, func(r pgm.ReceiverResult) bool { return r.AppExcused > 0 }) {
		for i := range receivers {
			details.AppExcused = append(details.AppExcused, uint64(receivers[i].AppExcused))
		}
	}
}
