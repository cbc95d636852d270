package io.gatehouse.realm.users;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.realm.password.Argon2id;
import io.gatehouse.realm.password.HashingGate;
import io.gatehouse.realm.password.PasswordHash;
import io.gatehouse.realm.password.PasswordPolicy;
import io.gatehouse.realm.password.StoredPasswords;
import io.gatehouse.realm.password.StoredPasswords.Reading;
import io.gatehouse.realm.password.StoredPasswords.TooCostly;
import io.gatehouse.realm.password.StoredPasswords.Unknown;
import io.gatehouse.realm.password.StoredPasswords.Usable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.logging.Logger;
import java.util.stream.Collectors;

/** Users, their passwords and their groups in any SQL database. */
public final class JdbcRealm implements Users {
    private static final Logger LOG = Logger.getLogger(JdbcRealm.class.getName());
    private static final long SHORTEST_FAILURE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final long LONGEST_FAILURE_NANOS = TimeUnit.SECONDS.toNanos(3);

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

    @Override
    public Throttle throttle() {
        return throttle;
    }

    @Override
    public boolean isWritable() {
        return options.writable;
    }

    @Override
    public Optional<User> find(String name) {
        return account(name).map(this::withGroups);
    }

    @Override
    public Verification verify(String typedName, String password, String address) {
        String name = User.normalise(typedName);
        AtomicLong started = new AtomicLong();
        Reading reading;
        Verification result;
        try (HashingGate gate = HashingGate.enter()) {
            long beforeLookup = System.nanoTime();
            Optional<Account> account = account(name);
            reading = options.passwords.read(account.map(Account::hash).orElse(""));
            long lookupNanos = System.nanoTime() - beforeLookup;
            PasswordHash hash = reading instanceof Usable usable ? usable.hash() : Argon2id.DECOY;
            String storedName = account.map(Account::name).orElse(name);
            // Inside the gate, parallel guesses cannot all pass the throttle before the first is counted.
            result = gate.run(hash.memoryKb(), () -> {
                started.set(System.nanoTime() - lookupNanos);
                return throttle.guard(Throttle.Secret.PASSWORD, name, storedName, address, () -> {
                    logIfUnusable(storedName, reading);
                    return check(account, hash, password);
                });
            });
        }
        if (!(result instanceof Verification.Rejected)) {
            return result;
        }
        evenOutTime(started.get());
        return reading instanceof TooCostly ? new Verification.Uncheckable() : result;
    }

    private Optional<User> check(Optional<Account> account, PasswordHash hash, String password) {
        if (!PasswordPolicy.allows(password, 1)) {
            return Optional.empty();
        }
        long start = System.nanoTime();
        boolean matches = hash.matches(password);
        nanosByCostClass.merge(hash.cost(), System.nanoTime() - start, (average, latest) -> (average + latest) / 2);
        Optional<Account> accepted = account.filter(any -> matches);
        accepted.filter(found -> options.writable && !Argon2id.isHash(found.hash))
                .ifPresent(found -> upgrade(found, password));
        return accepted.map(this::withGroups);
    }

    /** Nothing of an unknown value is shown: it may be a password in plain text. */
    private void logIfUnusable(String user, Reading reading) {
        Supplier<String> subject =
                () -> "The password of '" + user.replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", "?") + "' in " + tables.users();
        if (reading instanceof Unknown) {
            LOG.warning(subject.get() + " has an unknown format, or is a digest that the realm does not take."
                    + " The user cannot log in until a new one is set.");
        } else if (reading instanceof TooCostly costly) {
            LOG.severe(subject.get() + " cannot be checked: " + costly.why());
        }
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
    @Override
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
