package results

import (
	"math"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/record/pb"
)

// This file writes sites.csv, for the sites that a config lists.

func siteColumns() []string {
	return []string{
		"site", "receivers", "app_mean_ms", "worst_receiver", "worst_receiver_app_p999_ms",
		"app_lost", "app_offered", "naks",
	}
}

// A siteTotal is the receivers of one site in one run.
type siteTotal struct {
	name      string
	receivers float64
	worst     ranked

	delaySumMs, delivered, lost, naks float64
}

func (t *siteTotal) add(r ranked, messages float64) {
	if t.receivers == 0 || worseFirst(r, t.worst) < 0 {
		t.worst = r
	}
	t.receivers++
	t.lost += r.lost
	t.naks += r.naks
	if r.lost < messages {
		t.delivered += messages - r.lost
		t.delaySumMs += float64(r.meanMs * (messages - r.lost))
	}
}

// owedMessages is how many each receiver should have had, which is fewer for one that joins late or leaves.
func owedMessages(r *pb.Record) []float64 {
	owed := make([]float64, len(r.ReceiverIds))
	excused := lists.Sum(r.Receivers.AppExcused, func(count uint64) float64 { return float64(count) })
	pairs := r.Run.Metrics.GetAppOffered() + excused
	for i := range owed {
		owed[i] = math.Round(pairs / float64(len(owed)))
		if i < len(r.Receivers.AppExcused) {
			owed[i] -= float64(r.Receivers.AppExcused[i])
		}
	}
	return owed
}

// siteTotals are in the order of each site's first receiver. A run that was not simulated has none.
func siteTotals(r *pb.Record) []*siteTotal {
	if len(r.Receivers.GetAppP999Ms()) == 0 {
		return nil
	}
	owed := owedMessages(r)
	var totals []*siteTotal
	byName := map[string]*siteTotal{}
	for i, name := range r.Receivers.Site {
		if byName[name] == nil {
			byName[name] = &siteTotal{name: name}
			totals = append(totals, byName[name])
		}
		byName[name].add(ranked{figures: figuresOf(r.Receivers, i), id: r.ReceiverIds[i]}, owed[i])
	}
	return totals
}

func (c *csvFiles) addSites(r *pb.Record) {
	for _, t := range siteTotals(r) {
		row := appendQuoted(c.startRow(), t.name)
		row = appendNumbers(row, t.receivers, t.delaySumMs/t.delivered)
		row = appendQuoted(row, t.worst.id)
		row = appendNumbers(row, t.worst.p999Ms, t.lost, t.lost+t.delivered, t.naks)
		c.endRow(c.sites, row)
	}
}
