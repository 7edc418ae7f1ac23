package results

import (
	"cmp"
	"math"
	"slices"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/column"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// csvFiles are all of a folder's tables, written side by side in one pass over the records.
type csvFiles struct {
	all                            []*atomicfile.File
	runs, summary, servers         *atomicfile.File
	packets, receivers, deliveries *atomicfile.File // nil if not wanted
	sites, differences             *atomicfile.File // likewise

	bulk *bulkWriter // of the packets and the deliveries

	prefix []byte   // the cells that say which run a row is from
	cells  []string // the run's receivers
	row    []byte
}

func createCSVFiles(folder record.Folder, plan *pb.Plan) (*csvFiles, error) {
	metrics := column.Names(column.Stored())
	ofRun := func(columns ...string) []string {
		return slices.Concat([]string{"run_id"}, plan.SweptKeys, []string{"repetition"}, columns)
	}
	ofPoint := append(slices.Clone(plan.SweptKeys), "runs")
	for _, name := range metrics {
		ofPoint = append(ofPoint, name, name+"_ci95")
	}
	ofPoint = append(ofPoint, lists.Map(metrics, func(name string) string { return name + "_runs" })...)
	c := &csvFiles{bulk: newBulkWriter()}
	want := plan.GetOutputs()
	for _, t := range []struct {
		name   string
		file   **atomicfile.File
		wanted bool
		head   []string
	}{
		{
			name: "runs.csv", file: &c.runs, wanted: true,
			head: append(ofRun(metrics...), "acker", "topology_digest", "first_cause"),
		},
		{name: "summary.csv", file: &c.summary, wanted: true, head: ofPoint},
		{
			name: "differences.csv", file: &c.differences, wanted: len(plan.SweptKeys) > 0,
			head: differencesHead(plan.SweptKeys),
		},
		{name: "servers.csv", file: &c.servers, wanted: true, head: ofRun("server")},
		{
			name: "packets.csv", file: &c.packets, wanted: want.GetPackets(),
			head: ofRun("seq", "sent_ms", "makespan_ms", "slowest_receiver", "missing_receivers"),
		},
		{
			name: "receivers.csv", file: &c.receivers, wanted: want.GetReceivers(),
			head: ofRun("receiver", "model_delay_ms", "mean_delay_ms", "delivered_packets",
				"app_mean_ms", "app_p99_ms", "app_p999_ms", "app_lost", "naks",
				"predicted_mean_delay_ms", column.Finished),
		},
		{
			name: "deliveries.csv", file: &c.deliveries, wanted: want.GetDeliveries(),
			head: ofRun("seq", "receiver", "delay_ms"),
		},
		{name: "sites.csv", file: &c.sites, wanted: want.GetSites(), head: ofRun(siteColumns()...)},
	} {
		if !t.wanted {
			continue
		}
		f, err := atomicfile.Create(folder.Path(t.name))
		if err != nil {
			c.discard()
			return nil, err
		}
		_, _ = f.WriteString(csvtext.Row(t.head...))
		*t.file = f
		c.all = append(c.all, f)
	}
	return c, nil
}

func (c *csvFiles) commit() error {
	c.bulk.flush()
	for _, f := range c.all {
		if err := f.Commit(); err != nil {
			return err
		}
	}
	return nil
}

func (c *csvFiles) discard() {
	c.bulk.flush()
	for _, f := range c.all {
		f.Discard()
	}
}

func (c *csvFiles) startRun(id string, values []string, repetition int) {
	// Both are made anew, as rows of the run before may still be on their way.
	c.cells = nil
	c.prefix = appendQuoted(nil, id)
	c.prefix = appendQuoted(c.prefix, values...)
	c.prefix = appendInt(c.prefix, int64(repetition))
}

func (c *csvFiles) startRow() []byte { return append(c.row[:0], c.prefix...) }

// endRow turns the last comma into the end of the line. Commit reports a failed write.
func (c *csvFiles) endRow(f *atomicfile.File, row []byte) {
	row[len(row)-1] = '\n'
	_, _ = f.Write(row)
	c.row = row // for its capacity
}

// receiverCells returns a cell for each.
func (c *csvFiles) receiverCells(ids []string) []string {
	for len(c.cells) < len(ids) {
		c.cells = append(c.cells, csvtext.Cell(ids[len(c.cells)]))
	}
	return c.cells
}

// reader streams a record's packets and deliveries to their files, and the packets to d too.
func (c *csvFiles) reader(d *detail) record.Reader {
	var r record.Reader
	r.Details = d != nil || cmp.Or(c.packets, c.receivers, c.deliveries, c.sites) != nil
	if c.deliveries != nil {
		r.Deliveries = c.addDeliveries
	}
	if c.packets != nil || d != nil {
		r.Packets = func(ids []string, part *pb.Packets) {
			d.addPackets(part)
			if c.packets != nil {
				c.addPackets(ids, part)
			}
		}
	}
	return r
}

func (c *csvFiles) addRun(r *pb.Record, values []float64) {
	row := appendNumbers(c.startRow(), values[:len(column.Stored())]...)
	c.endRow(c.runs, appendQuoted(row, r.Run.AckerId, r.Run.TopologyDigest, firstCause(r.Run)))
	for _, id := range r.Run.ServerIds {
		c.endRow(c.servers, appendQuoted(c.startRow(), id))
	}
	if c.receivers != nil {
		c.addReceivers(r.ReceiverIds, r.Receivers)
	}
	if c.sites != nil {
		c.addSites(r)
	}
}

func (c *csvFiles) addReceivers(ids []string, all *pb.Receivers) {
	for i, modelMs := range all.GetModelDelayMs() {
		if isInfinite(modelMs) {
			modelMs = math.NaN()
		}
		delivered := math.NaN()
		if i < len(all.DeliveredPackets) { // the run was simulated
			delivered = float64(all.DeliveredPackets[i])
		}
		meanMs := math.NaN()
		if delivered > 0 {
			meanMs = all.MeanDelayMs[i]
		}
		row := c.startRow()
		row = appendText(row, c.receiverCells(ids)[i])
		row = appendNumbers(row, modelMs, meanMs, delivered)
		app := figuresOf(all, i)
		row = appendNumbers(row, app.meanMs, app.p99Ms, app.p999Ms, app.lost, app.naks)
		predictedMs := math.NaN()
		if i < len(all.PredictedMeanDelayMs) {
			predictedMs = all.PredictedMeanDelayMs[i]
		}
		finishedMs := math.NaN()
		if i < len(all.FinishedMs) && all.FinishedMs[i] > 0 {
			finishedMs = all.FinishedMs[i]
		}
		c.endRow(c.receivers, appendNumbers(row, predictedMs, finishedMs))
	}
}

func (c *csvFiles) addPoint(p *point) {
	metrics := len(column.Stored())
	row := appendQuoted(c.row[:0], p.values...)
	row = appendInt(row, int64(p.runs))
	for _, e := range p.estimates[:metrics] {
		row = appendNumbers(row, e.Mean, e.Half)
	}
	for _, e := range p.estimates[:metrics] {
		row = appendInt(row, int64(e.Count))
	}
	c.endRow(c.summary, row)
}
