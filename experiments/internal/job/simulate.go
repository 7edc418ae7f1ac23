package job

import (
	"context"

	"pgmsim/experiments/internal/verdict"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/sim"
)

func (r *recording) simulate(ctx context.Context) error {
	result, err := r.runProtocol(ctx)
	if err != nil {
		return err
	}
	if r.Holds.Packets {
		if err := r.putPackets(result.Packets); err != nil {
			return err
		}
	}
	if r.Holds.Receivers {
		describeReceivers(result.Receivers, r.details)
	}
	for seq, p := range result.Packets {
		if p.Missing > 0 { // a packet that never came is the slowest of all
			r.slowestSeq = seq
			break
		}
		if p.Makespan > result.Packets[r.slowestSeq].Makespan {
			r.slowestSeq = seq
		}
	}
	r.run.AppDelays = coarseDelays(result.App.Bins)
	r.run.Findings = verdict.Find(r.scenario, result)
	measure(result, r.run.Metrics)
	if result.Acker != 0 {
		r.run.AckerId = r.built.tree.ID(result.Acker)
		r.run.Metrics.AckerChanges = record.Number(result.AckerChanges)
	}
	if result.CutShortAt > 0 {
		r.Note(cutShortNote)
	}
	return nil
}

// runProtocol streams the deliveries to the sink, if they are wanted.
func (r *recording) runProtocol(ctx context.Context) (*pgm.Result, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	scenario := r.scenario
	chunk := new(pb.Deliveries)
	if r.Holds.Deliveries {
		scenario.OnDelivery = func(seq, receiver int, delay sim.Time) {
			chunk.Seq = append(chunk.Seq, uint32(seq))
			chunk.Receiver = append(chunk.Receiver, r.position[receiver])
			chunk.DelayNs = append(chunk.DelayNs, int64(delay))
			if len(chunk.Seq) < record.ChunkRows {
				return
			}
			if err := r.flushDeliveries(chunk); err != nil {
				stop(err) // a full disk ends a long run at once
			}
		}
	}
	result, err := pgm.Run(ctx, scenario)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if err != nil {
		return nil, err
	}
	return result, r.flushDeliveries(chunk)
}

// flushDeliveries puts a chunk, and empties it for reuse.
func (r *recording) flushDeliveries(chunk *pb.Deliveries) error {
	if len(chunk.Seq) == 0 {
		return nil
	}
	err := r.Sink.Put(&pb.Record{Deliveries: []*pb.Deliveries{chunk}})
	chunk.Seq = chunk.Seq[:0]
	chunk.Receiver = chunk.Receiver[:0]
	chunk.DelayNs = chunk.DelayNs[:0]
	return err
}

func (r *recording) putPackets(packets []pgm.PacketResult) error {
	size := min(len(packets), record.ChunkRows)
	sentNs := make([]int64, size)
	makespanNs := make([]int64, size)
	slowest := make([]uint32, size)
	missing := make([]uint32, size)
	for first := 0; first < len(packets); first += size {
		n := min(size, len(packets)-first)
		for i, p := range packets[first : first+n] {
			sentNs[i] = int64(p.SentAt)
			makespanNs[i] = int64(p.Makespan)
			slowest[i] = r.position[p.Slowest]
			missing[i] = uint32(p.Missing)
		}
		chunk := &pb.Packets{
			FirstSeq:         uint32(first),
			SentNs:           sentNs[:n],
			MakespanNs:       makespanNs[:n],
			SlowestReceiver:  slowest[:n],
			MissingReceivers: missing[:n],
		}
		if err := r.Sink.Put(&pb.Record{Packets: []*pb.Packets{chunk}}); err != nil {
			return err
		}
	}
	return nil
}
