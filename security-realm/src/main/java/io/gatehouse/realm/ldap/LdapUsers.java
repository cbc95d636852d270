package io.gatehouse.realm.ldap;

import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPResult;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.SearchResultEntry;
import io.gatehouse.realm.password.HashingGate;
import io.gatehouse.realm.password.PasswordPolicy;
import io.gatehouse.realm.users.Throttle;
import io.gatehouse.realm.users.User;
import io.gatehouse.realm.users.Users;
import io.gatehouse.realm.users.Verification;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** The people of a directory: each is searched for, and then their password is tried by a bind. */
public final class LdapUsers implements Users {
    private static final Logger LOG = Logger.getLogger(LdapUsers.class.getName());
    private static final long SHORTEST_FAILURE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final int MAX_WAITING = 64;
    private static final int PATIENCE_SECONDS = 10;

    private record Person(String name, Entry entry) {}

    private final LdapDirectory directory;
    private final LdapSettings settings;
    private final Throttle throttle;
    /** So that parallel guesses cannot all pass the throttle before the first is counted. */
    private final Semaphore checks = new Semaphore(LdapDirectory.CONNECTIONS, true);

    public LdapUsers(LdapDirectory directory, Throttle throttle) {
        this.directory = directory;
        this.settings = directory.settings;
        this.throttle = throttle;
    }

    @Override
    public Throttle throttle() {
        return throttle;
    }

    @Override
    public Optional<User> find(String name) {
        return search(name)
                .filter(person -> isUsable(
                        person, AccountState.of(person.entry, throttle.clock().instant())))
                .map(this::withGroups);
    }

    @Override
    public Verification verify(String typedName, String password, String address) {
        String name = User.normalise(typedName);
        enter();
        long end = System.nanoTime() + SHORTEST_FAILURE_NANOS;
        Verification result;
        try {
            Optional<Person> person = search(name);
            result = throttle.guard(
                    Throttle.Secret.PASSWORD,
                    name,
                    person.map(Person::name).orElse(name),
                    address,
                    () -> person.filter(found -> PasswordPolicy.allows(password, 1) && binds(found, password))
                            .map(this::withGroups));
        } finally {
            checks.release();
        }
        // An unknown name takes no bind, which must not show.
        while (result instanceof Verification.Rejected
                && end - System.nanoTime() > 0
                && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
        return result;
    }

    private void enter() {
        try {
            if (checks.getQueueLength() >= MAX_WAITING || !checks.tryAcquire(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
                throw new HashingGate.BusyException();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new HashingGate.BusyException();
        }
    }

    /** Whether a lock still holds is for the bind to say: OpenLDAP's entry shows one until then. */
    private boolean binds(Person person, String password) {
        if (!isUsable(
                person,
                AccountState.of(person.entry, throttle.clock().instant())
                        .filter(state -> state != AccountState.LOCKED))) {
            return false;
        }
        LDAPResult result = directory.bind(person.entry.getDN(), password);
        return isUsable(person, AccountState.of(result))
                && result.getResultCode().equals(ResultCode.SUCCESS);
    }

    private boolean isUsable(Person person, Optional<AccountState> obstacle) {
        obstacle.ifPresent(
                state -> LOG.info("'" + person.name + "' of " + settings + " is refused: " + state.text + "."));
        return obstacle.isEmpty();
    }

    private Optional<Person> search(String name) {
        if (!User.isPossibleName(name)) {
            return Optional.empty();
        }
        Filter named = Filter.createORFilter(
                Stream.concat(settings.nameAttributes().stream(), settings.loginAttributes().stream())
                        .map(attribute -> Filter.createEqualityFilter(attribute, name))
                        .toList());
        List<SearchResultEntry> found = directory.search(
                settings.baseDn(),
                Filter.createANDFilter(settings.userFilter(), named),
                1,
                Stream.of(
                                settings.nameAttributes(),
                                AccountState.ATTRIBUTES,
                                LdapGroups.ATTRIBUTES,
                                List.of("objectClass"))
                        .flatMap(List::stream)
                        .toArray(String[]::new));
        if (found.size() > 1) {
            LOG.warning("'" + name + "' is refused: several entries of " + settings + " have that name.");
        }
        // To Active Directory a computer is a person.
        return found.stream()
                .filter(entry -> found.size() == 1 && !entry.hasObjectClass("computer"))
                .findFirst()
                .flatMap(entry -> nameOf(entry).map(own -> new Person(own, entry)));
    }

    /** Of several values always the same, in whatever order a server gives them. */
    private Optional<String> nameOf(Entry entry) {
        return settings.nameAttributes().stream()
                .filter(entry::hasAttribute)
                .findFirst()
                .flatMap(attribute ->
                        Stream.of(entry.getAttributeValues(attribute)).sorted().findFirst())
                .filter(User::isPossibleName);
    }

    private User withGroups(Person person) {
        return new User(person.name, new LdapGroups(directory).of(person.entry));
    }
}
