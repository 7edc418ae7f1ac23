package results

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// This file has the words by which figures name columns.

// A wording is how a figure names a column.
type wording struct {
	axis     string // on an axis of its own
	series   string // beside others of its quantity
	quantity string // the axis that it shares with those
}

// The quantities that several columns have.
const (
	timeQuantity      = "Time (ms)"
	serversQuantity   = "Servers used"
	lostQuantity      = "Deliveries lost"
	makespanRatio     = "Ratio of makespans"
	serversRatio      = "Ratio of servers"
	gainQuantity      = "Gain of the search (%)"
	methodPlaceholder = "METHOD"
)

func timeWording(axis, series string) wording {
	return wording{axis: axis + " (ms)", series: series, quantity: timeQuantity}
}

var wordings = sync.OnceValue(func() map[string]wording {
	return map[string]wording{
		"model_makespan_ms":      timeWording("Model makespan", "the paper's model"),
		"floor_ms":               timeWording("Floor of the model makespan", "floor"),
		"optimal_makespan_ms":    timeWording("Optimal model makespan", "optimum"),
		"lp_makespan_ms":         timeWording("LP bound on the model makespan", "LP bound"),
		"worst_receiver_mean_ms": timeWording("Worst receiver's mean delay", "worst receiver's mean"),
		"mean_delay_ms":          timeWording("Mean delay", "mean delay"),
		"mean_makespan_ms":       timeWording("Mean makespan", "measured mean"),
		"median_makespan_ms":     timeWording("Median makespan", "median makespan"),
		"p99_makespan_ms":        timeWording("99th percentile of the makespan", "p99 makespan"),
		"max_makespan_ms":        timeWording("Largest makespan", "largest makespan"),
		"app_mean_ms":            timeWording("Application's mean delay", "application's mean"),
		"app_p50_ms":             timeWording("Application's median delay", "application's median"),
		"app_p99_ms":             timeWording("Application's p99 delay", "application's p99"),
		"app_p999_ms":            timeWording("Application's p99.9 delay", "application's p99.9"),
		"app_max_ms":             timeWording("Application's longest delay", "application's longest"),
		"longest_wait_ms":        timeWording("Longest wait at the sender", "wait at the sender"),

		"worst_receiver_app_p999_ms":   timeWording("Worst receiver's p99.9 delay", "worst receiver's p99.9"),
		"predicted_mean_makespan_ms":   timeWording("Predicted mean makespan", "our prediction"),
		"predicted_median_makespan_ms": timeWording("Predicted median makespan", "predicted median makespan"),
		"predicted_p99_makespan_ms":    timeWording("Predicted p99 makespan", "predicted p99 makespan"),

		"servers":          {axis: "Servers placed", series: "placed", quantity: serversQuantity},
		"useful_servers":   {axis: "Servers, up to the floor", series: methodPlaceholder, quantity: serversQuantity},
		"fewest_servers":   {axis: "Fewest servers for the makespan", series: "optimum", quantity: serversQuantity},
		"lp_servers":       {axis: "LP bound on the servers", series: "LP bound", quantity: serversQuantity},
		"servers_to_floor": {axis: "Servers needed to reach the floor"},

		"measured_over_model": {axis: "Measured delay over the model's"},
		"model_over_optimal":  ratioWording(makespanRatio, "Makespan", "the optimum"),
		"model_over_lp":       ratioWording(makespanRatio, "Makespan", "the LP bound"),
		"useful_over_fewest":  ratioWording(serversRatio, "Servers", "the optimum"),
		"useful_over_lp":      ratioWording(serversRatio, "Servers", "the LP bound"),
		"servers_over_lp":     {axis: "Servers placed over the LP bound"},

		"lost_window":       lostWording("past the sender's window"),
		"lost_store":        lostWording("past a server's store"),
		"lost_ncf_retries":  lostWording("out of retries for an NCF"),
		"lost_data_retries": lostWording("out of retries for a repair"),
		"lost_drain":        lostWording("at the end of the run"),
		"lost_unnoticed":    lostWording("unnoticed"),
		"lost_no_spm":       lostWording("for want of an SPM"),
		"lost_at_join":      lostWording("on joining"),
		"lost_unconfirmed":  lostWording("with no NAK confirmed"),

		"app_lost":             {axis: "Deliveries lost or unsent"},
		"app_offered":          {axis: "Deliveries offered"},
		lostColumn:             {axis: "Deliveries lost or unsent"},
		incompleteShareColumn:  {axis: "Packets incomplete or unsent (%)"},
		lostShareColumn:        {axis: "Deliveries lost or unsent (%)"},
		"sender_naks":          {axis: "NAKs at the sender"},
		"sender_rdata":         {axis: "Repairs by the sender"},
		"sender_parity":        {axis: "Parity packets from the sender"},
		"total_naks":           {axis: "NAKs in all"},
		"total_rdata":          {axis: "Repairs in all"},
		"queue_drops":          {axis: "Packets dropped at full queues"},
		"repair_traffic_bytes": {axis: "Repair traffic (bytes)"},
		"carried_bytes":        {axis: "Bytes carried, over all links"},

		"transmissions_per_packet": {axis: "Transmissions for each packet"},
	}
})

func ratioWording(quantity, of, over string) wording {
	series := methodPlaceholder + " over " + over
	return wording{axis: of + " of " + series, series: series, quantity: quantity}
}

func lostWording(how string) wording {
	return wording{axis: lostQuantity + " " + how, series: how, quantity: lostQuantity}
}

// wordingOf spells out a column that has no words of its own, with the unit that its name ends in.
func (s *Summary) wordingOf(column string) wording {
	w, ok := wordings()[column]
	if !ok {
		w = spellOut(column)
	}
	method := "the method"
	if s.method != "" && !slices.Contains(s.plan.SweptKeys, methodKey) {
		method = s.method
	}
	w.axis = strings.ReplaceAll(w.axis, methodPlaceholder, method)
	w.series = strings.ReplaceAll(w.series, methodPlaceholder, method)
	w.quantity = cmp.Or(w.quantity, w.axis)
	return w
}

func spellOut(column string) wording {
	if name, ok := strings.CutSuffix(column, "_ms"); ok {
		return timeWording(capital(spoken(name)), spoken(name))
	}
	if name, ok := strings.CutSuffix(column, "_pct"); ok {
		w := wording{axis: capital(spoken(name)) + " (%)", series: spoken(name)}
		if strings.HasPrefix(name, "gain_") {
			w.quantity = gainQuantity
		}
		return w
	}
	for ending, unit := range map[string]string{"_kbps": " (kbit/s)", "_bytes": " (bytes)"} {
		if name, ok := strings.CutSuffix(column, ending); ok {
			return wording{axis: capital(spoken(name)) + unit}
		}
	}
	return wording{axis: capital(spoken(column))}
}

// groupWords names the axis that some columns of one quantity share, and each of them on it.
func (s *Summary) groupWords(columns []string) (axis string, series []string) {
	if len(columns) == 1 {
		return s.wordingOf(columns[0]).axis, []string{""}
	}
	axis = s.wordingOf(columns[0]).quantity
	// Among its own bounds, the model's makespan is the method's.
	isModel := axis == timeQuantity && !slices.ContainsFunc(columns, isMeasured)
	isModel = isModel && !slices.ContainsFunc(columns, isPredicted)
	for _, column := range columns {
		name := s.wordingOf(column).series
		if isModel && column == "model_makespan_ms" {
			name = s.wordingOf("useful_servers").series
		}
		series = append(series, cmp.Or(s.renamed(column), name))
	}
	if !slices.ContainsFunc(columns, func(c string) bool { return !strings.HasSuffix(c, "makespan_ms") }) {
		axis = "Makespan (ms)"
	}
	if isModel {
		axis = s.wordingOf("model_makespan_ms").axis
	}
	return axis, series
}

func isPredicted(column string) bool { return strings.HasPrefix(column, "predicted_") }

// isMeasured is false for what is known without a simulation, and so owes nothing to what was lost.
func isMeasured(column string) bool {
	ofTheModel := []string{"model_", "floor_", "optimal_", "lp_", "servers", "fewest_", "useful_", "candidates"}
	startsWith := func(prefix string) bool { return strings.HasPrefix(column, prefix) }
	return !slices.ContainsFunc(ofTheModel, startsWith) && !isPredicted(column) && column != "receivers"
}

func capital(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	if size == 0 {
		return s
	}
	return string(unicode.ToUpper(first)) + s[size:]
}

// uncapital leaves an acronym as it is.
func uncapital(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	second, _ := utf8.DecodeRuneInString(s[size:])
	if size == 0 || unicode.IsUpper(second) {
		return s
	}
	return string(unicode.ToLower(first)) + s[size:]
}

// isOfSurvivors is true for a delay that leaves out what was lost, so that losing more can make it look better.
func isOfSurvivors(column string) bool { return isMeasured(column) && strings.HasSuffix(column, "_ms") }

func isBetterHigh(column string) bool {
	return column == "throughput_kbps" || strings.HasPrefix(column, "gain_")
}
