package job

import (
	"slices"

	"pgmsim/internal/base/histogram"
	"pgmsim/internal/base/lists"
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
	type receiver = pgm.ReceiverResult
	details.MeanDelayMs = lists.Map(receivers, func(r receiver) float64 { return r.MeanDelayMs })
	details.DeliveredPackets = lists.Map(receivers, func(r receiver) uint32 { return uint32(r.Delivered) })
	details.AppMeanMs = lists.Map(receivers, func(r receiver) float64 { return r.AppMeanMs })
	details.AppP99Ms = lists.Map(receivers, func(r receiver) float64 { return r.AppP99Ms })
	details.AppP999Ms = lists.Map(receivers, func(r receiver) float64 { return r.AppP999Ms })
	details.AppLost = lists.Map(receivers, func(r receiver) uint64 { return uint64(r.AppLost) })
	details.FinishedMs = lists.Map(receivers, func(r receiver) float64 { return r.FinishedMs })
	details.Naks = lists.Map(receivers, func(r receiver) uint64 { return uint64(r.NAKs) })
	if slices.ContainsFunc(receivers, func(r receiver) bool { return r.AppExcused > 0 }) {
		details.AppExcused = lists.Map(receivers, func(r receiver) uint64 { return uint64(r.AppExcused) })
	}
}
