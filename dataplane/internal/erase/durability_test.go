package erase

import (
	"bytes"
	"context"
	"io"
	"net"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/internal/wire"
)

// deafConn loses the answer to a COMMIT while deaf is set.
type deafConn struct {
	net.Conn
	deaf      *atomic.Bool
	committed atomic.Bool
}

func (c *deafConn) Write(message []byte) (int, error) {
	c.committed.Store(c.deaf.Load() && bytes.HasSuffix(message, []byte("commit\x00")))
	return c.Conn.Write(message)
}

func (c *deafConn) Read(buffer []byte) (int, error) {
	n, err := c.Conn.Read(buffer)
	if c.committed.Load() {
		c.Close()
		return 0, io.EOF
	}
	return n, err
}

func TestAnUnansweredCommitCountsAsStarted(t *testing.T) {
	t.Parallel()
	r := newRig(t, people, peoplePlan)
	var deaf atomic.Bool
	config := r.Config()
	config.ConnConfig.DialFunc = func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := new(net.Dialer).DialContext(ctx, network, address)
		return &deafConn{Conn: conn, deaf: &deaf}, err
	}
	pool, err := pgxpool.NewWithConfig(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	defer pool.Close()
	r.engine.DB = pool

	jobs := []Job{job("1"), job("2")}
	deaf.Store(true)
	results := r.run(jobs...)
	r.want(results, "postponed", "postponed")
	r.Want("SELECT count(*) FROM users WHERE id IN (1, 2)", "0")
	for _, result := range results {
		if result.Setback != nil && !result.Setback.Started {
			t.Errorf("subject %s is erased, and her request could still be cancelled", result.Job.SubjectID)
		}
	}
	deaf.Store(false)
	r.want(r.run(jobs...), "done before", "done before")
}

func TestAReceiptIsDurableWhateverTheServerIsSetTo(t *testing.T) {
	t.Parallel()
	r := newRig(t, people, peoplePlan)
	tx := r.begin("SET LOCAL synchronous_commit = off")
	var setting string
	_, err := r.engine.Journal.Append(t.Context(), tx, 0, journal.Entry{Receipt: wire.Receipt{Kind: wire.KindStep}})
	if err == nil {
		err = tx.QueryRow(t.Context(), "SHOW synchronous_commit").Scan(&setting)
	}
	if err != nil || setting != "on" {
		t.Errorf("synchronous_commit = %q, %v", setting, err)
	}
}
