package io.gatehouse.persistence.acme;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.PemBlock;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.pki.KeyParameters;
import io.gatehouse.keybox.pki.KeyType;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.spec.X509EncodedKeySpec;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The account and the certificates that come from the authority with this {@code directory}. */
public record AcmeStore(ConnectionPool pool, SealingKey key, String directory) {
    /** The purpose of the data key. */
    public static final String KEY = "acme";

    private static final String WHERE = " WHERE directory = ? AND domain = ?";
    private static final String HOLD =
            "UPDATE acme_account SET holder = ?, held_until = now() + interval '20 s' WHERE directory = ? AND ";

    /**
     * What is known of one name.
     *
     * @param chain as it is stored, to tell a new certificate by; empty before the first
     * @param attempts how many orders have begun since the last success
     */
    public record Entry(String domain, String chain, Instant due, int attempts) {}

    /** Makes the account's key and the rows of these names, unless they are there. A new name is due at once. */
    public void prepare(List<String> domains) {
        KeyPair made = new KeyParameters(KeyType.EC, 256).generate();
        change(
                "INSERT INTO acme_account (directory, public_key, sealed_key) VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                directory,
                made.getPublic().getEncoded(),
                seal(made.getPrivate(), ""));
        domains.forEach(domain -> change(
                "INSERT INTO acme_certificate (directory, domain) VALUES (?, ?) ON CONFLICT DO NOTHING",
                directory,
                domain));
    }

    public KeyPair accountKey() {
        return Sql.on(
                        pool,
                        sql -> sql.first(
                                "SELECT public_key, sealed_key FROM acme_account WHERE directory = ?",
                                row -> {
                                    try {
                                        return new KeyPair(
                                                KeyFactory.getInstance("EC")
                                                        .generatePublic(new X509EncodedKeySpec(row.getBytes(1))),
                                                open(row.getBytes(2), ""));
                                    } catch (GeneralSecurityException e) {
                                        throw new KeyboxException("The stored ACME account is damaged.", e);
                                    }
                                },
                                directory))
                .orElseThrow();
    }

    /** The first that is due comes first. */
    public List<Entry> entries() {
        return Sql.on(
                pool,
                sql -> sql.list(
                        "SELECT domain, coalesce(chain, ''), due_at, attempts FROM acme_certificate WHERE directory = ? ORDER BY due_at, domain",
                        row -> new Entry(
                                row.getString(1),
                                row.getString(2),
                                row.getTimestamp(3).toInstant(),
                                row.getInt(4)),
                        directory));
    }

    public Optional<Credential> credential(String domain) {
        return Sql.on(
                pool,
                sql -> sql.first(
                        "SELECT sealed_key, chain FROM acme_certificate" + WHERE + " AND chain IS NOT NULL",
                        row -> new Credential(
                                open(row.getBytes(1), domain),
                                PemBlock.encoded(row.getString(2).getBytes(US_ASCII), "CERTIFICATE").stream()
                                        .map(Pem::certificate)
                                        .toList()),
                        directory,
                        domain));
    }

    /** Whether it is this node's turn to order. The turn ends by itself unless it is kept every few seconds. */
    public boolean takeTurn(String node) {
        return change(HOLD + "(holder = ? OR held_until < now())", node, directory, node);
    }

    public void keepTurn(String node) {
        change(HOLD + "holder = ?", node, directory, node);
    }

    public void endTurn(String node) {
        change(
                "UPDATE acme_account SET holder = '', held_until = 'epoch' WHERE directory = ? AND holder = ?",
                directory,
                node);
    }

    /** Counts the attempt as failed beforehand, so that a node which dies of it does not order again at once. */
    public void beginAttempt(String domain, Instant retry) {
        change("UPDATE acme_certificate SET attempts = attempts + 1, due_at = ?" + WHERE, retry, directory, domain);
    }

    public void offerChallenge(String domain, String answer) {
        change("UPDATE acme_certificate SET challenge = ?" + WHERE, answer, directory, domain);
    }

    /** The answers to all that are pending. */
    public List<String> challenges() {
        return Sql.on(
                pool,
                sql -> sql.list(
                        "SELECT challenge FROM acme_certificate WHERE directory = ? AND challenge IS NOT NULL",
                        row -> row.getString(1),
                        directory));
    }

    public void succeeded(String domain, Credential issued, Instant renewal) {
        change(
                "UPDATE acme_certificate SET chain = ?, sealed_key = ?, due_at = ?, attempts = 0, challenge = NULL"
                        + WHERE,
                Pem.write(issued.chain()),
                seal(issued.key(), domain),
                renewal,
                directory,
                domain);
    }

    public void failed(String domain, Instant retry) {
        change("UPDATE acme_certificate SET due_at = ?, challenge = NULL" + WHERE, retry, directory, domain);
    }

    /** No name is due before this time. */
    public void pauseUntil(Instant time) {
        change("UPDATE acme_certificate SET due_at = greatest(due_at, ?) WHERE directory = ?", time, directory);
    }

    private boolean change(String command, Object... values) {
        return Sql.on(pool, sql -> sql.change(command, values)) > 0;
    }

    /** The account's key has no domain. */
    private byte[] seal(PrivateKey secret, String domain) {
        return key.seal(secret.getEncoded(), context(domain));
    }

    private PrivateKey open(byte[] sealed, String domain) {
        return Pem.privateKey(key.open(sealed, context(domain))
                .orElseThrow(() -> new KeyboxException("A stored ACME key is damaged.")));
    }

    private String context(String domain) {
        return "acme " + directory + " " + domain;
    }
}
