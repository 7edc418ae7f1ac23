package job

import (
	"slices"

	"pgmsim/internal/base/histogram"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// coarseDelays merges the bins into fewer, which is enough for a plot.
func coarseDelays(bins []pgm.DelayBin) *pb.AppDelays {
	delays := new(pb.AppDelays)
	untilMs := 0.0
	for _, bin := range bins {
		if bin.Ms >= untilMs {
			number := histogram.CoarseBin(bin.Ms)
			untilMs = histogram.CoarseEdgeMs(number + 1)
			delays.FromMs = append(delays.FromMs, float32(histogram.CoarseEdgeMs(number)))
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
