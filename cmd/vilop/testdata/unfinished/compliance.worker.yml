version: 1

subject: {table: public.users, key: id, identifiers: [{column: email, kind: email}]}

retention_rules:
  - {name: books, citation: A century, if_has_data_in: [public.invoices], keep: 100y, from: erasure}

tables:
  - {table: public.users, masks: {email: hmac, name: redact}}
  - {table: public.invoices, links: [{kind: owned, columns: [user_id], references: public.users}], masks: {buyer: redact}}

processors:
  - {name: paper_files, manual: {instructions: "Shred the file of {{email}}."}}
  - {name: crm, http: {method: POST, url: "http://127.0.0.1:18421/crm/{{email}}"}}

schema:
  public.invoices:
    - column id bigint not null
    - column user_id bigint not null
    - column buyer text
    - column issued_at timestamp with time zone not null
    - primary key (id)
    - foreign key (user_id) to public.users (id)
  public.users:
    - column id bigint not null
    - column email text not null
    - column name text not null
    - primary key (id)
    - unique (email)

approval:
  by: "test"
  at: 2026-12-21T03:50:23Z
  accepted_suggestions: 0
  digest: sha256:0f101a440fbd2834d4926999a69adc109cb30500343a2da4bdb13d37bc5b68b6
