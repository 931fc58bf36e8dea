version: 1

subject: {table: public.users, key: id, identifiers: [{column: email, kind: email}, {column: phone, kind: phone}]}

tables:
  - table: public.users
    masks: {email: hmac, name: {mask: redact, category: name}, phone: null}

  - table: public.invoices
    links: [{kind: owned, columns: user_id, references: public.users}]
    masks: {buyer: redact}

retention_rules:
  - {name: books, citation: A law for tests, if_has_data_in: [public.invoices], keep: 99y, from: erasure}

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
    - column phone text
    - primary key (id)
    - unique (email)

approval:
  by: "test"
  at: 2026-12-20T03:42:55Z
  accepted_suggestions: 0
  digest: sha256:6060f7198eb37291da86189ca1d215044ca7392ce436e97cc18dee20f9a7fe23
  signature: "dpo VeEmstwbQeVT0pge099/MIPaoCPerEd57QCxvrWUBLLhCLNBWSyRrM4jHKeKbMCV3+mlx2pyTVOEf/utxCAJcoguCAM="
