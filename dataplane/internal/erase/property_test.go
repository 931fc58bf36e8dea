package erase

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vilop/vilop/internal/wire"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed of the property test")
	seeds     = flag.Uint64("seeds", 16, "how many random schemas the property test tries")
)

const (
	population = 8
	// history is left out of comparisons: it also has the states that other people's rows went through on the way.
	history = "public.history"
)

// world is a random schema with its manifest, and data whose owners are known: a value of person 3's says <p3>.
type world struct {
	*rand.Rand
	sql, entries strings.Builder
	tables       []*worldTable
	retained     []string
}

// worldTable is a table whose rows each have one owner.
type worldTable struct {
	name   string
	key    []string // empty if other tables cannot reference it
	owners []int    // by row, from 0
}

func (w *world) chance(percent int) bool { return w.IntN(100) < percent }

func (w *world) person() int { return 1 + w.IntN(population) }

func pick[T any](w *world, items ...T) T { return items[w.IntN(len(items))] }

func newWorld(seed uint64) *world {
	w := &world{Rand: rand.New(rand.NewPCG(seed, seed))}
	w.sql.WriteString(`
		CREATE TABLE homes (id int PRIMARY KEY, street text);
		CREATE TABLE users (id bigint PRIMARY KEY, email text NOT NULL UNIQUE, name text NOT NULL, phone text, home_id int REFERENCES homes,
			friend_id bigint REFERENCES users ON DELETE CASCADE);
		CREATE TABLE history (user_id bigint, old text);
		CREATE TABLE leads (email text, note text);
		CREATE FUNCTION remember() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN INSERT INTO history VALUES (NULL, OLD::text); RETURN NULL; END $$;
		INSERT INTO homes SELECT g, 'street ' || g FROM generate_series(1, 5) g;`)
	users := &worldTable{name: "users", key: []string{"id"}}
	for p := 1; p <= population; p++ {
		users.owners = append(users.owners, p)
		fmt.Fprintf(&w.sql, "INSERT INTO users VALUES (%d, 'p%[1]d@example.org', 'name <p%[1]d>', NULL, %d, %d);\n", p, 1+w.IntN(5), 1+w.IntN(p))
		fmt.Fprintf(&w.sql, "INSERT INTO leads VALUES ('%s%d@Example.org', 'lead <p%[2]d>');\n", pick(w, "p", " P"), p)
	}
	w.sql.WriteString(pick(w, "", "CREATE INDEX ON leads (email);", "CREATE INDEX ON leads (lower(email));"))
	w.tables = []*worldTable{users}
	for range 3 + w.IntN(6) {
		w.addTable()
	}
	return w
}

// reference adds the columns of a link to a table, and returns its keys for the manifest.
func (w *world) reference(prefix string, parent *worldTable, notNull bool, columns, constraints *[]string) string {
	var names []string
	for _, column := range parent.key {
		names = append(names, prefix+"_"+column)
		*columns = append(*columns, prefix+"_"+column+" bigint"+map[bool]string{true: " NOT NULL"}[notNull])
	}
	if w.chance(75) {
		*constraints = append(*constraints, fmt.Sprintf("FOREIGN KEY (%s) REFERENCES %s ON DELETE %s", strings.Join(names, ", "), parent.name,
			pick(w, "CASCADE", "CASCADE", "RESTRICT", "NO ACTION DEFERRABLE INITIALLY DEFERRED")))
	}
	return fmt.Sprintf("columns: [%s], references: %s", strings.Join(names, ", "), parent.name)
}

func (t *worldTable) keyOf(row int) string {
	return map[int]string{1: fmt.Sprint(row + 1), 2: fmt.Sprintf("%d, %d", row+1, row%2)}[len(t.key)]
}

func (w *world) addTable() {
	t := &worldTable{name: fmt.Sprint("t", len(w.tables)), key: pick(w, nil, []string{"id"}, []string{"id"}, []string{"id", "part"})}
	keyed := slices.DeleteFunc(slices.Clone(w.tables), func(other *worldTable) bool { return other.key == nil })
	users, owner, other := w.tables[0], pick(w, w.tables[0], pick(w, keyed...)), pick(w, keyed...)
	columns, constraints := []string{"id bigint", "part bigint", "secret text NOT NULL", "issued_at date", "named_email text"}, []string(nil)
	links := []string{"{kind: owned, " + w.reference("owner", owner, true, &columns, &constraints) + "}"}
	links = append(links, "{kind: mention, "+w.reference("named", users, w.chance(20), &columns, &constraints)+", masks: {named_email: redact}}")
	links = append(links, "{kind: "+pick(w, "mention, on_erase: keep", "mention", map[bool]string{true: "mention", false: "owned"}[other == users])+", "+
		w.reference("other", other, false, &columns, &constraints)+"}")
	if t.key != nil {
		constraints = append(constraints, "PRIMARY KEY ("+strings.Join(t.key, ", ")+")")
	}
	fmt.Fprintf(&w.sql, "CREATE TABLE %s (%s)", t.name, strings.Join(append(columns, constraints...), ", "))
	if w.chance(30) {
		fmt.Fprintf(&w.sql, " PARTITION BY HASH (id); CREATE TABLE %s_a PARTITION OF %[1]s FOR VALUES WITH (MODULUS 2, REMAINDER 0);"+
			"CREATE TABLE %[1]s_b PARTITION OF %[1]s FOR VALUES WITH (MODULUS 2, REMAINDER 1)", t.name)
	}
	w.sql.WriteString(";\n")
	for row := range 4 + w.IntN(10) {
		parent, named := w.IntN(len(owner.owners)), w.person()
		otherKey := other.keyOf(w.IntN(len(other.owners)))
		if w.chance(70) {
			otherKey = strings.Repeat(", NULL", len(other.key))[2:]
		}
		t.owners = append(t.owners, owner.owners[parent])
		fmt.Fprintf(&w.sql, "INSERT INTO %s VALUES (%d, %d, '%[1]s row %[2]d of p%[4]d@example.org <p%[4]d>', current_date - %d, 'p%d@example.org', %s, %[6]d, %[8]s);\n",
			t.name, row+1, row%2, t.owners[row], pick(w, 1, 4000), named, owner.keyOf(parent), otherKey)
	}
	if w.chance(25) {
		fmt.Fprintf(&w.sql, "CREATE TRIGGER remember AFTER UPDATE OR DELETE ON %s FOR EACH ROW EXECUTE FUNCTION remember();\n", t.name)
	}
	if w.chance(20) {
		w.retained = append(w.retained, t.name)
	}
	fmt.Fprintf(&w.entries, "  - {table: %s, links: [%s], masks: {secret: %s}}\n", t.name, strings.Join(links, ", "), pick(w, "redact", "random"))
	w.tables = append(w.tables, t)
}

func (w *world) manifest() string {
	text := peoplePlan + `    links: [{kind: shared, columns: home_id, references: homes}, {kind: mention, columns: friend_id, references: users}]
  - {table: homes, masks: {street: null}}
  - {table: history, links: [{kind: owned, columns: user_id, references: users}]}
` + w.entries.String() + "satellite_targets: [{table: leads, lookup_column: email}, {table: history, lookup_column: old, match: contains}]\nretention_rules:\n"
	for i, table := range w.retained {
		text += fmt.Sprintf("  - {name: rule%d, preset: companies_act, if_has_data_in: [%s], rows: %s}\n", i, table, []string{"mask", "mask", "move"}[i%3])
	}
	return text
}

var (
	// ownedValue finds the values that say whose they are, but for the copies of her email in other people's rows.
	ownedValue = regexp.MustCompile(`"[^"]*<p(\d+)>"`)
	randomMask = regexp.MustCompile(`erased-[0-9a-f]+|[0-9a-f]{64}`)
)

// TestRandomSchemas holds the engine to its promises on schemas that nobody wrote. Try more with -seeds.
func TestRandomSchemas(t *testing.T) {
	t.Parallel()
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			w := newWorld(seed)
			var ids []string
			for _, p := range w.Perm(population)[:2+w.IntN(population-2)] {
				ids = append(ids, fmt.Sprint(p+1))
			}
			together, apart := newRig(t, w.sql.String(), w.manifest()), newRig(t, w.sql.String(), w.manifest())
			before := together.application()
			homes := together.Text("SELECT DISTINCT street FROM homes h JOIN users u ON home_id = h.id WHERE u.id NOT IN (" + strings.Join(ids, ",") + ") ORDER BY 1")
			unused := together.Text("SELECT string_agg(id::text, ',') FROM (SELECT id FROM homes EXCEPT SELECT home_id FROM users UNION SELECT 0) h")

			for i, result := range together.erase(ids...) {
				alone := apart.erase(ids[i])[0]
				if result.Erasure == nil || alone.Erasure == nil {
					t.Fatalf("subject %s: %s; alone: %s", ids[i], verdict(result), verdict(alone))
				}
				for _, erasure := range []*wire.Erasure{result.Erasure, alone.Erasure} {
					erasure.Tables = slices.DeleteFunc(erasure.Tables, func(table wire.TableResult) bool { return table.Table == history })
				}
				if verdict(result) != verdict(alone) || counts(result) != counts(alone) {
					t.Errorf("subject %s in a batch: %s %s\nalone: %s %s", ids[i], verdict(result), counts(result), verdict(alone), counts(alone))
				}
				together.gone("<p"+ids[i]+">", "p"+ids[i]+"@example.org")
			}
			after := together.application()
			for _, match := range ownedValue.FindAllStringSubmatch(before, -1) {
				if !slices.Contains(ids, match[1]) && !strings.Contains(after, match[0]) {
					t.Errorf("%s is lost", match[0])
				}
			}
			together.Want("SELECT street FROM homes WHERE street IS NOT NULL AND id NOT IN ("+unused+") ORDER BY 1", homes)
			steady := func(dump string) []string {
				lines := strings.Split(randomMask.ReplaceAllString(dump, "?"), "\n")
				return slices.Sorted(slices.Values(slices.DeleteFunc(lines, func(line string) bool { return strings.HasPrefix(line, history) })))
			}
			if a, b := steady(after), steady(apart.application()); !slices.Equal(a, b) {
				t.Errorf("a batch left\n%s\n\none at a time left\n%s", strings.Join(a, "\n"), strings.Join(b, "\n"))
			}
		})
	}
}
