-- Gatehouse backup, format 1, schema 9
COPY gateway_key (purpose, generation, creation_time, certificate, sealed_secret, used_from, needed_until, held_until) FROM stdin;
user-data	1	1798140577	\N	\\x010673e4706c147db32c608c25674848bc66b41dc5519550d0573536c67ca23db89cc1ad40d0a8c80e8af0bf47ffdb92bc723b18941b94a2fe111b445d8c1d4067adee8f796657c83ad87a58f7	1798140577	1798140577	0
acme	1	1798140580	\N	\\x010673e47002f04be122cec90e8ca813a226f3a344219ddc0174f7ba6d32c159eba9ca3099599c3c032e2afe8ffc8f79d7f1af58623b55374449f44eaf087cc57f403cddaf76d3fbb0e0837796	1798140580	1798140580	0
\.
COPY conf (cachename, parameter, value) FROM stdin;
session	REAPER	0
session	INACTIVE_TIMEOUT	300
session	FINAL_TIMEOUT	43100
\.
COPY user_account (user_id, password, first_name, last_name, gender, birth_date, confirmation_code, disabled) FROM stdin;
carol	none	\N	\N	\N	\N	\N	f
\.
COPY access_group (group_id, description, user_default) FROM stdin;
\.
COPY user_group (group_id, user_id) FROM stdin;
\.
COPY user_revocation (user_id, generation) FROM stdin;
\.
COPY totp_secret (directory, user_id, sealed_secret, last_step) FROM stdin;
\.
COPY recovery_code (directory, user_id, code_hash) FROM stdin;
\.
COPY login_failure (subject, failures, last_failure) FROM stdin;
\.
COPY session (session_id, creation_time, last_access_time, inactive_timeout, final_timeout, owner_id) FROM stdin;
\.
COPY key_id_map (key_id, session_id) FROM stdin;
\.
COPY attribute (session_id, name, value, value_sha) FROM stdin;
\.
COPY script_entry (id, application, name_hash, sealed_entry, expires_at, superseded) FROM stdin;
\.
COPY config_revision (number, created_at, author, comment, sealed_files) FROM stdin;
\.
COPY config_draft (author, base, sealed_files) FROM stdin;
\.
COPY audit_event (id, happened_at, kind, actor, address, request_id, action, subject, detail) FROM stdin;
\.
COPY cache_invalidation (number, made_at, origin, purge, url_hashes) FROM stdin;
\.
COPY acme_account (directory, public_key, sealed_key, holder, held_until) FROM stdin;
\.
COPY acme_certificate (directory, domain, chain, sealed_key, due_at, attempts, challenge) FROM stdin;
\.
COPY provider_grant (id, client_id, user_id, user_name, session_hash, sealed, version, created_at, leased_until, kept_until) FROM stdin;
\.
COPY refused_url (id, site, filter, outcome, path, reason, path_need, names, base, requests, last_seen) FROM stdin;
1trMgyIb_8x0H09zSeYO6uYm	localhost	Links	ACCEPTED	/old/help	not encrypted	ENTRY	{q}	/old	3	2099-01-01 00:00:00+00
\.
COPY passkey (id, directory, user_id, host, handle, credential, name, counter, backed_up, created_at, used_at) FROM stdin;
q80		carol	www.example.org	aGFuZGxl	Y3JlZGVudGlhbA	Phone	7	t	2026-12-24 19:29:38.718542+00	\N
\.
COPY used_value (hash, kept_until) FROM stdin;
\.
COPY password_link (user_id, hash, revocation, expires_at) FROM stdin;
carol	m0VQc1i0KMut14mfCSZVVXRd2YuPfIcwK28io5dH0Lw	0	2099-01-01 00:00:00+00
\.
COPY api_token (name, hash, role, created_at, expires_at, used_at) FROM stdin;
reports	wyyK_WlhDy0TZ4zDg_8XhhqZlgV6fzb2s_UQgdPtBH8	auditor	2026-12-24 19:29:37.419896+00	\N	\N
\.
COPY listener_certificate (name, chain, sealed_key) FROM stdin;
www.example.org	-----BEGIN CERTIFICATE-----\nMIIBVzCB/6ADAgECAgg50BuUUmJtUTAKBggqhkjOPQQDAjAaMRgwFgYDVQQDDA93\nd3cuZXhhbXBsZS5vcmcwHhcNMjYxMjIzMTkyOTM5WhcNMjcwMTIzMTkyOTM5WjAa\nMRgwFgYDVQQDDA93d3cuZXhhbXBsZS5vcmcwWTATBgcqhkjOPQIBBggqhkjOPQMB\nBwNCAAQJVqnPSu03GWLI432K6CTN3n7CpYiMNW/9ByKAD1KdBUNLoVL7gPylm87l\npS0B5Gc3gSCKG/Le6jggC5iotbMqoy8wLTAPBgNVHRMBAf8EBTADAQH/MBoGA1Ud\nEQQTMBGCD3d3dy5leGFtcGxlLm9yZzAKBggqhkjOPQQDAgNHADBEAiA5BdED5u9N\n6p5r7ObtAMBk5dMWCkMv2utBKSpIJ1Z8sQIgDsRrKNcRdJuLgbaBTESnCHSdoGik\nYmc4Kz5uanRMxcQ=\n-----END CERTIFICATE-----\n	\\x01f41c96d5e0be8d061ac5a3702444f5b891e077b102de0fb7c52ef752aaad0c786899d058b5e6980859155d9e79cea2c4d98f414c61e681b45179e84c38d5cd27616a98300ec54c231ed93f827b84c04491558222085e9fc567706b22564f49ec9c82993a27b153942614bb481626d3
\.
-- End of backup
