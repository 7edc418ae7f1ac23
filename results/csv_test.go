package results

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"pgmsim/internal/column"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/record/pb"
)

func checkCSV(t *testing.T, s *Summary, name string, want ...string) {
	t.Helper()
	check(t, name, strings.Split(Text(s.dir, name), "\n"), append(want, ""))
}

// everyFigure gives column c the mean 1000c + 100p + 10 at point p, and the step p + 1 between repetitions.
func everyFigure() *madeUp {
	m := sweepOf(3, twoMethods, "traffic.file==a,b")
	for p := range 2 {
		for c, name := range column.Names(column.Stored()) {
			m.set(p, name, around(float64(1000*c+100*p+10), float64(p+1))...)
		}
	}
	return m
}

func TestRunsHaveEachFigureUnderItsName(t *testing.T) {
	m := everyFigure().lacks(0, 1)
	last := m.records[1][2].Run
	last.AckerId, last.TopologyDigest = "h,7", "d1g"
	last.Findings = []*pb.Finding{{Code: "small_window"}, {Code: "second"}}
	var want []Row
	for _, run := range []struct {
		id, method, repetition string
		offset                 int
	}{
		{"p0r0", "random", "0", 9}, {"p0r2", "random", "2", 11},
		{"p1r0", "longpath", "0", 108}, {"p1r1", "longpath", "1", 110}, {"p1r2", "longpath", "2", 112},
	} {
		row := Row{
			"run_id": run.id, methodKey: run.method, "traffic.file": "'=a,b", "repetition": run.repetition,
			"acker": "", "topology_digest": "", "first_cause": "",
		}
		for c, name := range column.Names(column.Stored()) {
			row[name] = fmt.Sprint(1000*c + run.offset)
		}
		want = append(want, row)
	}
	want[4]["acker"], want[4]["topology_digest"], want[4]["first_cause"] = "h,7", "d1g", "small_window"
	check(t, "runs.csv", Table(t, filepath.Join(m.build(t).dir, "runs.csv")), want)
}

func TestTheSummaryHasEachMeanWithItsIntervalAndItsRuns(t *testing.T) {
	m := everyFigure().set(0, "app_max_ms", 5, inf, 7)
	m.records[1][1].Run.Metrics.FloorMs = nil
	for _, r := range m.records[0] {
		r.Run.Metrics.Servers = nil
	}
	want := []Row{{methodKey: "random"}, {methodKey: "longpath"}}
	for p, half := range []string{"2.484138", "4.968275"} {
		want[p]["traffic.file"], want[p]["runs"] = "'=a,b", "3"
		for c, name := range column.Names(column.Stored()) {
			want[p][name], want[p][name+"_ci95"], want[p][name+"_runs"] = fmt.Sprint(1000*c+100*p+10), half, "3"
		}
	}
	want[0]["app_max_ms"], want[0]["app_max_ms_ci95"] = "inf", ""
	want[0]["servers"], want[0]["servers_ci95"], want[0]["servers_runs"] = "", "", "0"
	want[1]["floor_ms_ci95"], want[1]["floor_ms_runs"] = "25.412409", "2" // Student's 12.706 times 2
	check(t, "summary.csv", Table(t, filepath.Join(m.build(t).dir, "summary.csv")), want)
}

const differencesColumns = "baseline,column,difference,ci95,runs,unequal_losses"

func TestADifferenceIsThePointLessTheBaselineOfItsGroup(t *testing.T) {
	m := sweepOf(3, threeMethods, twoProfiles).against(methodKey, "longpath")
	m.set(0, makespan, 109, 210, 311).set(1, makespan, 478, 580, 682)
	m.set(2, makespan, 100, 200, 300).set(3, makespan, 500, 600, 700)
	m.set(4, makespan, 99.5, 199.5, 299.5).set(5, makespan, 531, 0, 733).lacks(5, 1)
	const against = "placement.method=longpath,mean_makespan_ms,"
	checkCSV(t, m.build(t), "differences.csv",
		"placement.method,protocol.profile,"+differencesColumns,
		"random,local,"+against+"10,2.484138,3,false",
		"random,ns2,"+against+"-20,4.968275,3,false",
		"longpath,local,"+against+"0,0,3,false",
		"longpath,ns2,"+against+"0,0,3,false",
		"maxdelay,local,"+against+"-0.5,0,3,false",
		"maxdelay,ns2,"+against+"32,12.706205,2,false")
}

func TestDifferencesOfInfiniteDelays(t *testing.T) {
	m := sweepOf(2, twoMethods).against(methodKey, "longpath")
	m.set(0, "app_p99_ms", inf, 5).set(1, "app_p99_ms", 3, 4)
	m.set(0, "app_p999_ms", 6, 7).set(1, "app_p999_ms", 8, inf)
	m.set(0, "app_max_ms", inf, 9).set(1, "app_max_ms", 10, inf)
	const against = ",placement.method=longpath,"
	checkCSV(t, m.build(t), "differences.csv",
		"placement.method,"+differencesColumns,
		"random"+against+"app_p99_ms,inf,,2,false",
		"random"+against+"app_p999_ms,-inf,,2,false",
		"random"+against+"app_max_ms,,,2,false",
		"longpath"+against+"app_p99_ms,0,0,2,false",
		"longpath"+against+"app_p999_ms,,,2,false",
		"longpath"+against+"app_max_ms,,,2,false")
}

func TestLossesAreUnequalIfTheyDifferInAnyRepetition(t *testing.T) {
	m := sweepOf(2, numbered(serversKey, 5)).simulated().each("app_lost", 2).each("incomplete_packets", 2)
	m.set(2, "app_lost", 1, 3).set(3, "incomplete_packets", 1).set(4, "app_lost", 3)
	got := map[string]string{}
	for _, row := range Table(t, filepath.Join(m.build(t).dir, "differences.csv")) {
		got[row[serversKey]] = row["unequal_losses"]
	}
	check(t, "unequal_losses", got,
		map[string]string{"1": "false", "2": "false", "3": "true", "4": "true", "5": "true"})
}

// fourReceivers has one that is well, one that lost some, one that got nothing, and one that was owed nothing.
func fourReceivers() *madeUp {
	m := sweepOf(2, serversKey+"=3").lacks(0, 0)
	r := m.records[0][1]
	r.Run.ServerIds = []string{"sender", "s,1"}
	r.Run.Metrics.AppOffered = new(280.0) // of 100 messages
	r.ReceiverIds = []string{"a", "b,", "c", "d"}
	r.Receivers = &pb.Receivers{
		ModelDelayMs: []float64{11, 12, inf, 14}, MeanDelayMs: []float64{21.5, 22, 0, 0},
		DeliveredPackets: []uint32{31, 1, 0, 0}, AppMeanMs: []float64{41, 48, 0, 0},
		AppP99Ms: []float64{51, 52, inf, 0}, AppP999Ms: []float64{61, 62, inf, 0},
		AppLost: []uint64{0, 5, 100, 0}, Naks: []uint64{71, 72, 73, 74}, AppExcused: []uint64{0, 20, 0, 100},
		PredictedMeanDelayMs: []float64{81, 82, 83, 84}, Site: []string{"ny", "ny", "l,d", "tk"},
		FinishedMs: []float64{91.5, inf, inf, 0},
	}
	r.Packets = []*pb.Packets{
		{
			SentNs: []int64{0, 8e6}, MakespanNs: []int64{30_000_001, 7},
			SlowestReceiver: []uint32{1, 0}, MissingReceivers: []uint32{0, 3},
		},
		{
			FirstSeq: 2, SentNs: []int64{16_500_000}, MakespanNs: []int64{45e6},
			SlowestReceiver: []uint32{3}, MissingReceivers: []uint32{0},
		},
	}
	r.Deliveries = []*pb.Deliveries{{Seq: []uint32{7, 5}, Receiver: []uint32{1, 2}, DelayNs: []int64{2_250_000, 9e9}}}
	return m
}

func TestEachTableOfARunHasItsCellsAndComesOnlyIfWanted(t *testing.T) {
	const head, run = "run_id,placement.servers,repetition,", "p0r1,3,1,"
	for name, table := range map[string]struct {
		wanted *pb.Outputs
		lines  []string
	}{
		"packets.csv": {&pb.Outputs{Packets: true}, []string{
			head + "seq,sent_ms,makespan_ms,slowest_receiver,missing_receivers",
			run + `0,0,30.000001,"b,",0`, run + "1,8,,,3", run + "2,16.5,45,d,0",
		}},
		"deliveries.csv": {&pb.Outputs{Deliveries: true}, []string{
			head + "seq,receiver,delay_ms", run + `7,"b,",2.25`, run + "5,c,9000",
		}},
		"receivers.csv": {&pb.Outputs{Receivers: true}, []string{
			head + "receiver,model_delay_ms,mean_delay_ms,delivered_packets," +
				"app_mean_ms,app_p99_ms,app_p999_ms,app_lost,naks,predicted_mean_delay_ms,finished_ms",
			run + "a,11,21.5,31,41,51,61,0,71,81,91.5", run + `"b,",12,22,1,48,52,62,5,72,82,inf`,
			run + "c,,,0,,inf,inf,100,73,83,inf", run + "d,14,,0,,,,0,74,84,",
		}},
		"sites.csv": {&pb.Outputs{Sites: true}, []string{
			head + "site,receivers,app_mean_ms,worst_receiver,worst_receiver_app_p999_ms,app_lost,app_offered,naks",
			run + `ny,2,44,"b,",62,5,180,143`, // (100 * 41 + 75 * 48) / 175
			run + `"l,d",1,,c,inf,100,100,73`, run + "tk,1,,d,,0,0,74",
		}},
	} {
		m := fourReceivers()
		m.Outputs = table.wanted
		s := m.build(t)
		checkCSV(t, s, name, table.lines...)
		checkCSV(t, s, "servers.csv", head+"server", run+"sender", run+`"s,1"`)
		checkFiles(t, s, ".csv", name, "differences.csv", "runs.csv", "servers.csv", "summary.csv")
	}
}

func TestAReceiverThatGotNothingLeavesItsSitesMeanAlone(t *testing.T) {
	m := fourReceivers()
	m.Outputs.Sites = true
	m.records[0][1].Receivers.Site = []string{"ny", "ny", "ny", "ny"}
	check(t, "the row", strings.Split(Text(m.build(t).dir, "sites.csv"), "\n")[1], "p0r1,3,1,ny,4,44,c,inf,105,280,290")
}

func TestARunThatWasNotSimulatedHasOnlyTheModelsDelays(t *testing.T) {
	m := sweepOf(1)
	m.Outputs = &pb.Outputs{Receivers: true, Sites: true}
	m.records[0][0].ReceiverIds = []string{"a"}
	m.records[0][0].Receivers = &pb.Receivers{ModelDelayMs: []float64{1.23456789}, Site: []string{"ny"}}
	s := m.build(t)
	check(t, "the row", strings.Split(Text(s.dir, "receivers.csv"), "\n")[1:],
		[]string{"p0r0,0,a,1.234568,,,,,,,,,", ""})
	check(t, "sites.csv", Table(t, filepath.Join(s.dir, "sites.csv")), nil)
}

func TestManyPartsAreWrittenInOrderUnderTheirOwnRuns(t *testing.T) {
	m := sweepOf(2)
	m.Outputs.Deliveries = true
	want := []string{"run_id,repetition,seq,receiver,delay_ms"}
	for i, r := range m.records[0] {
		r.ReceiverIds = []string{fmt.Sprint("h", i)}
		for seq := range uint32(300) {
			part := &pb.Deliveries{Seq: []uint32{seq}, Receiver: []uint32{0}, DelayNs: []int64{4e6}}
			r.Deliveries = append(r.Deliveries, part)
			want = append(want, fmt.Sprintf("p0r%d,%d,%d,h%d,4", i, i, seq, i))
		}
	}
	checkCSV(t, m.build(t), "deliveries.csv", want...)
}

func TestADifferenceOfInfinitiesCountsOnlyTheRunsThatBothHave(t *testing.T) {
	m := sweepOf(4, twoMethods).set(0, "app_max_ms", inf, 1, 2, 3).set(1, "app_max_ms", inf, 4, 5, 6)
	m.each("app_p99_ms", inf).records[0][0].Run.Metrics.AppP99Ms = nil
	m.lacks(0, 1).lacks(1, 2).records[1][3].Run.Metrics.AppP99Ms = nil
	checkCSV(t, m.build(t), "differences.csv",
		"placement.method,"+differencesColumns,
		"random,placement.method=random,app_p99_ms,,,2,false",
		"random,placement.method=random,app_max_ms,,,3,false",
		"longpath,placement.method=random,app_max_ms,,,2,false")
}
