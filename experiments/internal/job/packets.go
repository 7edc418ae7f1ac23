package job

import (
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// A packetLog takes each packet's fate as the simulation settles it.
type packetLog struct {
	// The first incomplete packet, or else the one with the largest makespan.
	slowestSeq int
	slowest    pgm.PacketResult
	chunks     []*pb.Packets // that the sink has not had yet
}

func (r *recording) addPacket(seq int, p pgm.PacketResult) error {
	log := &r.packets
	if log.slowest.Missing == 0 && (p.Missing > 0 || p.Makespan > log.slowest.Makespan) {
		log.slowest = p
		log.slowestSeq = seq
	}
	if !r.Holds.Packets {
		return nil
	}
	return r.keepPacket(seq, p)
}

// keepPacket holds all packets back if there are deliveries, which come first in a record.
func (r *recording) keepPacket(seq int, p pgm.PacketResult) error {
	log := &r.packets
	if seq%record.ChunkRows == 0 {
		log.chunks = append(log.chunks, &pb.Packets{FirstSeq: uint32(seq)})
	}
	chunk := log.chunks[len(log.chunks)-1]
	chunk.SentNs = append(chunk.SentNs, int64(p.SentAt))
	chunk.MakespanNs = append(chunk.MakespanNs, int64(p.Makespan))
	chunk.SlowestReceiver = append(chunk.SlowestReceiver, r.position[p.Slowest])
	chunk.MissingReceivers = append(chunk.MissingReceivers, uint32(p.Missing))
	if len(chunk.SentNs) < record.ChunkRows || r.Holds.Deliveries {
		return nil
	}
	return r.flushPackets()
}

func (r *recording) flushPackets() error {
	chunks := r.packets.chunks
	r.packets.chunks = nil
	for _, chunk := range chunks {
		if err := r.Sink.Put(&pb.Record{Packets: []*pb.Packets{chunk}}); err != nil {
			return err
		}
	}
	return nil
}
