package record

import (
	"google.golang.org/protobuf/encoding/protowire"

	"pgmsim/internal/record/pb"
)

// ChunkRows is how many deliveries or packets go in one part of a record.
const ChunkRows = 8192

// A Reader says which streamed parts are wanted. They come with the receivers' ids.
type Reader struct {
	Deliveries func(receiverIDs []string, part *pb.Deliveries)
	Packets    func(receiverIDs []string, part *pb.Packets)
	Details    bool // the ids, the receivers and the drawing
}

// The field numbers of a Record.
const (
	deliveriesField = 3
	packetsField    = 4
	runField        = 7
)

func (r Reader) wants(field protowire.Number) bool {
	switch field {
	case runField:
		return true
	case deliveriesField:
		return r.Details && r.Deliveries != nil
	case packetsField:
		return r.Details && r.Packets != nil
	}
	return r.Details
}

// Read returns a record without its streamed parts. The error is fs.ErrNotExist
// or ErrDamaged for a run that has to be done again.
func (f Folder) Read(id string, r Reader) (*pb.Record, error) {
	record := new(pb.Record)
	handOver := func() {
		for _, part := range record.Deliveries {
			r.Deliveries(record.ReceiverIds, part)
		}
		for _, part := range record.Packets {
			r.Packets(record.ReceiverIds, part)
		}
		record.Deliveries = nil
		record.Packets = nil
	}
	if err := decode(f.recordPath(id), record, r.wants, handOver); err != nil {
		return record, err
	}
	if record.GetRun().GetId() != id || record.Run.Metrics == nil {
		return record, ErrDamaged
	}
	return record, nil
}
