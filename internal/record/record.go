package record

import (
	"errors"
	"io/fs"

	"pgmsim/internal/record/pb"
)

// ChunkRows is how many deliveries or packets go in one part of a record.
const ChunkRows = 8192

// A Writer streams one run's record to disk. Nothing of it shows before Commit.
type Writer struct{ *encoder }

// Create starts a record, which will replace any of that id.
func (f Folder) Create(id string) (Writer, error) {
	e, err := newEncoder(f.recordPath(id))
	return Writer{e}, err
}

// Put adds the fields that part has. It returns the first error so far, as Commit will.
func (w Writer) Put(part *pb.Record) error {
	w.put(part)
	return w.err
}

// Commit ends the record.
func (w Writer) Commit(run *pb.Run) error {
	w.put(&pb.Record{Run: run})
	// Another process that took up the same run has cleared this one's file away.
	if err := w.commit(); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// Discard drops the record, unless it is committed.
func (w Writer) Discard() { w.file.Discard() }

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

// Read returns a record without its streamed parts. The error is fs.ErrNotExist
// or ErrDamaged for a run that has to be done again.
func (f Folder) Read(id string, r Reader) (*pb.Record, error) {
	record := new(pb.Record)
	err := decode(f.recordPath(id), func(field int) message {
		switch {
		case field == deliveriesField && r.Deliveries == nil, field == packetsField && r.Packets == nil, field != runField && !r.Details:
			return nil
		}
		return record
	}, func(message) {
		for _, part := range record.Deliveries {
			r.Deliveries(record.ReceiverIds, part)
		}
		for _, part := range record.Packets {
			r.Packets(record.ReceiverIds, part)
		}
		record.Deliveries, record.Packets = nil, nil
	})
	if err == nil && (record.GetRun().GetId() != id || record.Run.Metrics == nil) {
		err = ErrDamaged
	}
	return record, err
}

// Covers reports whether have includes all of want.
func Covers(have, want *pb.Outputs) bool {
	return (have.GetPackets() || !want.GetPackets()) && (have.GetReceivers() || !want.GetReceivers()) &&
		(have.GetDeliveries() || !want.GetDeliveries()) && (have.GetReport() || !want.GetReport())
}

// Needs returns what the records of a plan must hold for its outputs.
func Needs(plan *pb.Plan) *pb.Outputs {
	o := plan.GetOutputs()
	return &pb.Outputs{
		Packets:   o.GetPackets() || o.GetReport() || plan.GetPlot().GetX() == BySeq,
		Receivers: o.GetReceivers() || o.GetReport(), Deliveries: o.GetDeliveries(), Report: o.GetReport(),
	}
}

// BySeq, as a plot's x, asks for the makespan of each packet.
const BySeq = "seq"
