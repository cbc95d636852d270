package io.gatehouse.persistence.acme;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.PemBlock;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;

/** The certificates that administrators have uploaded for all nodes, and the names that they want ordered. */
public record ListenerCertificates(ConnectionPool pool, SealingKey key) {
    /** {@code chain} is in PEM, and empty for a name to order. */
    public record Entry(String name, String chain) {
        public boolean isOrder() {
            return chain.isEmpty();
        }

        public List<X509Certificate> certificates() {
            return PemBlock.encoded(chain.getBytes(US_ASCII), "CERTIFICATE").stream()
                    .map(Pem::certificate)
                    .toList();
        }
    }

    public static ListenerCertificates in(GatewayDatabase database) {
        return new ListenerCertificates(database.pool(), database.keys().dataKey(AcmeStore.KEY));
    }

    public static List<Entry> entries(ConnectionPool pool) {
        return Sql.on(
                pool,
                sql -> sql.list(
                        "SELECT name, coalesce(chain, '') FROM listener_certificate ORDER BY name",
                        row -> new Entry(row.getString(1), row.getString(2))));
    }

    /** Nothing if it has been removed or replaced meanwhile. */
    public Optional<Credential> credential(Entry entry) {
        return Sql.on(
                        pool,
                        sql -> sql.first(
                                "SELECT sealed_key FROM listener_certificate WHERE name = ? AND chain = ?",
                                row -> row.getBytes(1),
                                entry.name,
                                entry.chain))
                .flatMap(bytes -> key.open(bytes, "listener " + entry.name))
                .map(plain -> new Credential(Pem.privateKey(plain), entry.certificates()));
    }

    /** In place of whatever has that name. */
    public void put(String name, Optional<Credential> uploaded) {
        String chain = uploaded.map(credential -> Pem.write(credential.chain())).orElse("");
        byte[] sealed = uploaded.map(credential -> key.seal(credential.key().getEncoded(), "listener " + name))
                .orElse(new byte[0]);
        Sql.on(
                pool,
                sql -> sql.change(
                        "INSERT INTO listener_certificate VALUES (?, NULLIF(?, ''), ?) ON CONFLICT (name) DO UPDATE SET chain = EXCLUDED.chain, sealed_key = EXCLUDED.sealed_key",
                        name,
                        chain,
                        sealed));
    }

    public boolean remove(String name) {
        return Sql.on(
                        pool,
                        sql -> sql.change("DELETE FROM listener_certificate WHERE name = ?", name.replace("\0", "")))
                > 0;
    }
}
