package io.gatehouse.realm.users;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.realm.password.Argon2id;
import io.gatehouse.realm.password.HashingGate;
import io.gatehouse.realm.password.StoredPasswords;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Logger;
import java.util.stream.Collectors;

/** Users, their passwords and their groups in any SQL database. */
public final class JdbcRealm {
    private static final Logger LOG = Logger.getLogger(JdbcRealm.class.getName());
    private static final long SHORTEST_FAILURE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final long LONGEST_FAILURE_NANOS = TimeUnit.SECONDS.toNanos(3);
    /** A well-formed hash that no password has. */
    private static final String DECOY = "$argon2id$v=19$m=19456,t=2,p=1$" + "A".repeat(22) + "$" + "A".repeat(43);

    /** With {@code writable}, weaker hashes become Argon2id at login, and users can change their passwords. */
    public record Options(UserTables tables, StoredPasswords passwords, boolean writable) {}

    private record Account(String name, String hash, int hashColumnSize) {}

    private final Jdbc database;
    private final Options options;
    private final UserTables tables;
    private final Throttle throttle;
    private final Map<String, Long> nanosByCostClass = new ConcurrentHashMap<>();

    public JdbcRealm(Jdbc database, Options options, Throttle throttle) {
        this.database = database;
        this.options = options;
        this.tables = options.tables;
        this.throttle = throttle;
    }

    public Throttle throttle() {
        return throttle;
    }

    public boolean isWritable() {
        return options.writable;
    }

    /** Nothing for a user who is unknown or disabled. */
    public Optional<User> find(String name) {
        return account(name).map(this::withGroups);
    }

    /** May throw {@link HashingGate.BusyException}. */
    public Verification verify(String typedName, String password, String address) {
        String name = User.normalise(typedName);
        AtomicLong started = new AtomicLong();
        // Inside the gate, parallel guesses cannot all pass the throttle before the first is counted.
        Verification result = HashingGate.pass(() -> {
            started.set(System.nanoTime());
            return throttle.guard(Throttle.Secret.PASSWORD, name, address, () -> check(name, password));
        });
        if (result instanceof Verification.Rejected) {
            evenOutTime(started.get());
        }
        return result;
    }

    private Optional<User> check(String name, String password) {
        if (password.isEmpty() || password.length() > StoredPasswords.MAX_LENGTH) {
            return Optional.empty();
        }
        Optional<Account> account = account(name);
        String hash = account.map(Account::hash).orElse(DECOY);
        long start = System.nanoTime();
        boolean matches = options.passwords.matches(password, hash);
        nanosByCostClass.merge(
                StoredPasswords.costClass(hash),
                System.nanoTime() - start,
                (average, latest) -> (average + latest) / 2);
        if (matches && options.writable && !Argon2id.isHash(hash)) {
            upgrade(account.orElseThrow(), password);
        }
        return account.filter(any -> matches).map(this::withGroups);
    }

    /** A failure takes longer than the dearest kind of hash seen, so its time says nothing about the account. */
    private void evenOutTime(long started) {
        long dearest = nanosByCostClass.values().stream()
                .mapToLong(Long::longValue)
                .max()
                .orElse(0);
        long end = started + Math.min(LONGEST_FAILURE_NANOS, Math.max(SHORTEST_FAILURE_NANOS, dearest + dearest / 2));
        while (end - System.nanoTime() > 0 && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
    }

    private void upgrade(Account account, String password) {
        try {
            store(account, Argon2id.hash(password));
        } catch (RuntimeException e) {
            LOG.warning("An old password hash could not be upgraded: " + e.getMessage());
        }
    }

    /** False if the user is gone, or the password was changed in the meantime. */
    public boolean changePassword(String name, String password) {
        String hash = HashingGate.pass(() -> Argon2id.hash(password));
        return account(name).filter(account -> store(account, hash)).isPresent();
    }

    private boolean store(Account account, String hash) {
        // Some databases would cut the hash short without a word, and lock the user out.
        if (account.hashColumnSize > 0 && account.hashColumnSize < hash.length()) {
            throw new IllegalStateException(
                    "The column " + tables.password() + " needs room for " + hash.length() + " characters.");
        }
        return database.update(
                        "UPDATE %s SET %s = ? WHERE %s = ? AND TRIM(%s) = ?"
                                .formatted(tables.users(), tables.password(), tables.name(), tables.password()),
                        List.of(hash, account.name, account.hash))
                > 0;
    }

    private Optional<Account> account(String name) {
        if (!User.isPossibleName(name)) {
            return Optional.empty();
        }
        List<Optional<Account>> rows = database.query(
                "SELECT %s, %s, %s FROM %s WHERE %s = ?"
                        .formatted(
                                tables.name(),
                                tables.password(),
                                tables.disabled().orElse("0"),
                                tables.users(),
                                tables.name()),
                List.of(name),
                row -> row.getBoolean(3)
                        ? Optional.empty()
                        : Optional.of(new Account(
                                row.getString(1).stripTrailing(),
                                requireNonNullElse(row.getString(2), "").strip(),
                                row.getMetaData().getPrecision(2))));
        return rows.size() == 1 ? rows.get(0) : Optional.empty();
    }

    private User withGroups(Account account) {
        List<String> groups = database.query(
                "SELECT %s FROM %s WHERE %s = ?".formatted(tables.groupName(), tables.groups(), tables.groupUser()),
                List.of(account.name),
                row -> requireNonNullElse(row.getString(1), "").strip());
        // Roles travel as a list with commas, in which such a name would turn into two.
        return new User(
                account.name,
                groups.stream()
                        .filter(group -> !group.isEmpty() && !group.contains(","))
                        .collect(Collectors.toUnmodifiableSet()));
    }
}
