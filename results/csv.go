package results

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// csvFiles are all of a folder's tables, written side by side in one pass over the records.
type csvFiles struct {
	all                            []*atomicfile.File
	runs, summary, servers         *atomicfile.File
	packets, receivers, deliveries *atomicfile.File // nil if not wanted

	prefix []byte   // the cells that say which run a row is from
	cells  []string // the run's receivers
	row    []byte
}

func createCSVFiles(folder record.Folder, plan *pb.Plan, metrics []string) (c *csvFiles, err error) {
	c = new(csvFiles)
	create := func(wanted bool, name string, columns ...[]string) (f *atomicfile.File) {
		if wanted && err == nil {
			if f, err = atomicfile.Create(folder.Path(name)); err == nil {
				c.all = append(c.all, f)
				_, _ = f.WriteString(csvtext.Row(slices.Concat(columns...)...))
			}
		}
		return f
	}
	which := slices.Concat([]string{"run_id"}, plan.SweptKeys, []string{"repetition"})
	estimates := []string{"runs"}
	for _, name := range metrics {
		estimates = append(estimates, name, name+"_ci95")
	}
	want := plan.GetOutputs()
	c.runs = create(true, "runs.csv", which, metrics, []string{"acker", "topology_digest"})
	c.summary = create(true, "summary.csv", plan.SweptKeys, estimates)
	c.servers = create(true, "servers.csv", which, []string{"server"})
	c.packets = create(want.GetPackets(), "packets.csv", which, strings.Fields("seq sent_ms makespan_ms slowest_receiver missing_receivers"))
	c.receivers = create(want.GetReceivers(), "receivers.csv", which, strings.Fields("receiver model_delay_ms mean_delay_ms delivered_packets"))
	c.deliveries = create(want.GetDeliveries(), "deliveries.csv", which, strings.Fields("seq receiver delay_ms"))
	return c, err
}

func (c *csvFiles) commit() error {
	for _, f := range c.all {
		if err := f.Commit(); err != nil {
			return err
		}
	}
	return nil
}

func (c *csvFiles) discard() {
	for _, f := range c.all {
		f.Discard()
	}
}

func (c *csvFiles) startRun(id string, values []string, repetition int) {
	c.prefix, c.cells = fmt.Appendf(c.prefix[:0], "%s,", csvtext.Cell(id)), c.cells[:0]
	for _, value := range values {
		c.prefix = appendText(c.prefix, csvtext.Cell(value))
	}
	c.prefix = appendInt(c.prefix, int64(repetition))
}

func (c *csvFiles) startRow() []byte { return append(c.row[:0], c.prefix...) }

// endRow turns the last comma into the end of the line. Commit reports a failed write.
func (c *csvFiles) endRow(f *atomicfile.File, row []byte) {
	row[len(row)-1], c.row = '\n', row
	_, _ = f.Write(row)
}

func (c *csvFiles) receiver(ids []string, i uint32) string {
	for len(c.cells) < len(ids) {
		c.cells = append(c.cells, csvtext.Cell(ids[len(c.cells)]))
	}
	return c.cells[i]
}

// reader streams a record's packets and deliveries to their files, and the packets to d too.
func (c *csvFiles) reader(d *detail) record.Reader {
	r := record.Reader{Details: d != nil || c.packets != nil || c.receivers != nil || c.deliveries != nil}
	if c.deliveries != nil {
		r.Deliveries = c.addDeliveries
	}
	if c.packets != nil || d != nil {
		r.Packets = func(ids []string, part *pb.Packets) {
			if d.addPackets(part); c.packets != nil {
				c.addPackets(ids, part)
			}
		}
	}
	return r
}

func (c *csvFiles) addDeliveries(ids []string, part *pb.Deliveries) {
	for i, seq := range part.Seq {
		row := appendText(appendInt(c.startRow(), int64(seq)), c.receiver(ids, part.Receiver[i]))
		c.endRow(c.deliveries, appendMs(row, part.DelayNs[i]))
	}
}

func (c *csvFiles) addPackets(ids []string, part *pb.Packets) {
	for i, missing := range part.MissingReceivers {
		row := appendMs(appendInt(c.startRow(), int64(part.FirstSeq)+int64(i)), part.SentNs[i])
		if missing == 0 {
			row = appendText(appendMs(row, part.MakespanNs[i]), c.receiver(ids, part.SlowestReceiver[i]))
		} else {
			row = append(row, ",,"...)
		}
		c.endRow(c.packets, appendInt(row, int64(missing)))
	}
}

func (c *csvFiles) addRun(r *pb.Record, values []float64) {
	row := c.startRow()
	for _, value := range values {
		row = appendNumber(row, value)
	}
	c.endRow(c.runs, appendText(appendText(row, csvtext.Cell(r.Run.AckerId)), csvtext.Cell(r.Run.TopologyDigest)))
	for _, id := range r.Run.ServerIds {
		c.endRow(c.servers, appendText(c.startRow(), csvtext.Cell(id)))
	}
	if c.receivers == nil {
		return
	}
	for i, modelMs := range r.Receivers.GetModelDelayMs() {
		meanMs, delivered := math.NaN(), math.NaN()
		if i < len(r.Receivers.DeliveredPackets) {
			if delivered = float64(r.Receivers.DeliveredPackets[i]); delivered > 0 {
				meanMs = r.Receivers.MeanDelayMs[i]
			}
		}
		row := appendText(c.startRow(), c.receiver(r.ReceiverIds, uint32(i)))
		c.endRow(c.receivers, appendNumber(appendNumber(appendNumber(row, modelMs), meanMs), delivered))
	}
}

func (c *csvFiles) addPoint(p *point) {
	row := c.row[:0]
	for _, value := range p.values {
		row = appendText(row, csvtext.Cell(value))
	}
	row = appendInt(row, int64(p.runs))
	for _, e := range p.estimates {
		row = appendNumber(appendNumber(row, e.Mean), e.Half)
	}
	c.endRow(c.summary, row)
}

// Each of these appends a cell and a comma.

func appendText(row []byte, cell string) []byte { return append(append(row, cell...), ',') }

func appendInt(row []byte, n int64) []byte { return append(strconv.AppendInt(row, n, 10), ',') }

// appendMs is exact, and several times as fast as formatting a float.
func appendMs(row []byte, ns int64) []byte {
	row = strconv.AppendInt(row, ns/1e6, 10)
	if fraction := ns % 1e6; fraction != 0 {
		point := len(row)
		row = strconv.AppendInt(row, 1e6+fraction, 10)
		for row[point] = '.'; row[len(row)-1] == '0'; {
			row = row[:len(row)-1]
		}
	}
	return append(row, ',')
}

// appendNumber keeps six decimals, which in ms is the clock's own step.
func appendNumber(row []byte, x float64) []byte {
	if !math.IsNaN(x) && !math.IsInf(x, 0) {
		row = bytes.TrimSuffix(bytes.TrimRight(strconv.AppendFloat(row, x, 'f', 6, 64), "0"), []byte("."))
	}
	return append(row, ',')
}
