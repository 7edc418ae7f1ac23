package results

import (
	"io"
	"runtime"

	"pgmsim/internal/base/fifo"
	"pgmsim/internal/record/pb"
)

// This file writes the two large tables, whose rows are spelled out on all cores and written in order.

// A bulkWriter has some batches of rows under way.
type bulkWriter struct {
	underWay fifo.Queue[batch]
	most     int
	spare    []byte
}

type batch struct {
	file io.Writer
	rows chan []byte
}

func newBulkWriter() *bulkWriter { return &bulkWriter{most: 2 * runtime.GOMAXPROCS(0)} }

// add has spell append some rows to an empty buffer, in a goroutine of its own.
func (w *bulkWriter) add(file io.Writer, spell func(rows []byte) []byte) {
	if w.underWay.Len() == w.most {
		w.writeOldest()
	}
	b := batch{file: file, rows: make(chan []byte, 1)}
	buffer := w.spare[:0]
	w.spare = nil
	w.underWay.Push(b)
	go func() { b.rows <- spell(buffer) }()
}

// writeOldest leaves it to the file's Commit to report a failure.
func (w *bulkWriter) writeOldest() {
	b := w.underWay.Pop()
	w.spare = <-b.rows
	_, _ = b.file.Write(w.spare)
}

func (w *bulkWriter) flush() {
	for w.underWay.Len() > 0 {
		w.writeOldest()
	}
}

func (c *csvFiles) addDeliveries(ids []string, part *pb.Deliveries) {
	prefix := c.prefix
	receivers := c.receiverCells(ids)
	c.bulk.add(c.deliveries, func(rows []byte) []byte {
		for i, seq := range part.Seq {
			rows = append(rows, prefix...)
			rows = appendInt(rows, int64(seq))
			rows = appendText(rows, receivers[part.Receiver[i]])
			rows = appendMs(rows, part.DelayNs[i])
			rows[len(rows)-1] = '\n'
		}
		return rows
	})
}

func (c *csvFiles) addPackets(ids []string, part *pb.Packets) {
	prefix := c.prefix
	receivers := c.receiverCells(ids)
	c.bulk.add(c.packets, func(rows []byte) []byte {
		for i, missing := range part.MissingReceivers {
			rows = append(rows, prefix...)
			rows = appendInt(rows, int64(part.FirstSeq)+int64(i))
			rows = appendMs(rows, part.SentNs[i])
			if missing == 0 {
				rows = appendMs(rows, part.MakespanNs[i])
				rows = appendText(rows, receivers[part.SlowestReceiver[i]])
			} else {
				rows = appendEmpty(appendEmpty(rows))
			}
			rows = appendInt(rows, int64(missing))
			rows[len(rows)-1] = '\n'
		}
		return rows
	})
}
