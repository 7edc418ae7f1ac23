package table

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func check(t *testing.T, got, want string) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestReadersAndProgramsEachGetTheirColumns(t *testing.T) {
	table := Table{Columns: []Column{
		{Name: "node", Head: "server", IsText: true}, {Name: "count"}, {Name: "delay_ms", Head: "ms"}, {Head: "note"},
	}}
	table.Add(Cell{Text: `a,"b"`}, Count(12), Number("%.1f", 1.23456789), Cell{Text: "x", After: "!"})
	table.Add(Cell{Text: "=1"}, Count(0), Number("%.1f", math.Inf(1)), Cell{})
	table.Add(Cell{}, Count(-3), Number("%.1f", math.NaN()), Cell{})
	table.Add(Cell{Text: "c"}, Count(4), Number("%.1f", math.Inf(-1)), Cell{})
	check(t, "\n"+table.Text(AnyWidth), `
server   ms  note
a,"b"   1.2    x!
=1        -
          -
c         -
`)
	check(t, "\n"+table.CSV(), `
node,count,delay_ms
"a,""b""",12,1.234568
'=1,0,
,-3,
c,4,
`)
	text, err := json.Marshal(table)
	if err != nil {
		t.Fatal(err)
	}
	check(t, string(text), `[{"node":"a,\"b\"","count":12,"delay_ms":1.23456789},`+
		`{"node":"=1","count":0,"delay_ms":null},{"count":-3,"delay_ms":null},{"node":"c","count":4,"delay_ms":null}]`)
}
