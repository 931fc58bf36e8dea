-- A Prisma project tracker with relationMode = "prisma": quoted names, cuid keys and no foreign keys.
-- root: "User"
-- erase: ckv1a0001kavya
-- gone: kavya.menon@example.org | Kavya Menon | ya29.secret | looks wrong to me | dark-kavya
-- same: SELECT id, name FROM "Workspace" | SELECT id, name FROM "Project" | SELECT id, title FROM "Task" | SELECT * FROM "Comment" WHERE id = 'c2'
CREATE TABLE "User" (id text PRIMARY KEY, email text UNIQUE, name text, image text, "emailVerified" timestamp);
CREATE TABLE "Account" (id text PRIMARY KEY, "userId" text NOT NULL, provider text NOT NULL, "providerAccountId" text NOT NULL, access_token text);
CREATE TABLE "Session" (id text PRIMARY KEY, "sessionToken" text NOT NULL UNIQUE, "userId" text NOT NULL);
CREATE TABLE "VerificationToken" (identifier text NOT NULL, token text NOT NULL UNIQUE);
CREATE TABLE "Workspace" (id text PRIMARY KEY, name text NOT NULL, "ownerId" text NOT NULL, "billingEmail" text);
CREATE TABLE "WorkspaceMember" ("workspaceId" text, "userId" text, role text, "invitedById" text, PRIMARY KEY ("workspaceId", "userId"));
CREATE TABLE "Invitation" (id text PRIMARY KEY, "workspaceId" text NOT NULL, email text NOT NULL, "inviterId" text NOT NULL);
CREATE TABLE "Project" (id text PRIMARY KEY, "workspaceId" text NOT NULL, name text, "createdById" text);
CREATE TABLE "Task" (id text PRIMARY KEY, "projectId" text NOT NULL, title text, "creatorId" text NOT NULL, "assigneeId" text, "assigneeName" text);
CREATE TABLE "Comment" (id text PRIMARY KEY, "taskId" text NOT NULL, "authorId" text NOT NULL, "parentId" text, body text NOT NULL);
CREATE TABLE "_ProjectToUser" ("A" text NOT NULL, "B" text NOT NULL);
CREATE TABLE "Theme" (id text PRIMARY KEY, who text NOT NULL, css text);
INSERT INTO "User" VALUES ('ckv1a0001kavya', 'kavya.menon@example.org', 'Kavya Menon'), ('ckv1a0002dev', 'dev.joshi@example.org', 'Dev Joshi');
INSERT INTO "Account" VALUES ('a1', 'ckv1a0001kavya', 'google', '10769150350006', 'ya29.secret');
INSERT INTO "VerificationToken" VALUES ('kavya.menon@example.org', 't1');
INSERT INTO "Workspace" VALUES ('w1', 'Acme', 'ckv1a0001kavya', 'kavya.menon@example.org');
INSERT INTO "WorkspaceMember" VALUES ('w1', 'ckv1a0001kavya', 'OWNER', NULL), ('w1', 'ckv1a0002dev', 'MEMBER', 'ckv1a0001kavya');
INSERT INTO "Invitation" VALUES ('i1', 'w1', 'kavya.menon@example.org', 'ckv1a0002dev');
INSERT INTO "Project" VALUES ('p1', 'w1', 'Launch', 'ckv1a0001kavya');
INSERT INTO "Task" VALUES ('t1', 'p1', 'Write the brief', 'ckv1a0001kavya', 'ckv1a0001kavya', 'Kavya Menon');
INSERT INTO "Comment" VALUES ('c1', 't1', 'ckv1a0001kavya', NULL, 'looks wrong to me'), ('c2', 't1', 'ckv1a0002dev', 'c1', 'fixed');
INSERT INTO "_ProjectToUser" VALUES ('p1', 'ckv1a0001kavya');
INSERT INTO "Theme" VALUES ('th1', 'ckv1a0001kavya', '.dark-kavya {}');
