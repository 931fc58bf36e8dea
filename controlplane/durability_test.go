package controlplane

import (
	"testing"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
)

func TestAChangeIsDurableWhateverTheServerIsSetTo(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	must.Succeed(t, Migrate(t.Context(), db.Pool))
	db.Run("ALTER DATABASE " + db.Name + " SET synchronous_commit = off")
	o := serve(t, db, Config{}).newOrg("shop", 0)
	db.Run("ALTER TABLE control.erasures ADD COLUMN committed_with text DEFAULT current_setting('synchronous_commit')")
	o.newWorker("app")
	o.erase("1")
	db.Want("SELECT committed_with FROM control.erasures", "on")
}
