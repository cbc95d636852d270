package io.gatehouse.web.session;

import io.gatehouse.config.condition.Source;
import io.gatehouse.persistence.session.AttributeWrite;
import io.gatehouse.persistence.session.SessionChange;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.persistence.session.Timeouts;
import io.gatehouse.persistence.session.WriteResult;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.Refusal;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One request's view of its session. Nothing is stored until something is written. Changes are saved attribute by
 * attribute, at the latest just before the response is sent.
 */
public final class Session {
    private static final int MAX_ATTRIBUTES = 500;
    private static final int MAX_CHARACTERS = 4 << 20;

    private final SessionScope scope;
    private final Exchange exchange;
    private final Optional<Parent> parent;
    private final Quota quota;
    private Identification.@Nullable Found current;
    private SessionChange pending;
    private Consumer<Session> beforeCreation = session -> {};
    private Consumer<StoredSession> announce = session -> {};
    private boolean countsAsUse = true;
    private boolean wanted;
    private boolean ended;

    /** Looks the request's session up. */
    Session(SessionScope scope, Exchange exchange, Optional<Parent> parent, Quota quota) {
        this.scope = scope;
        this.exchange = exchange;
        this.parent = parent;
        this.quota = quota;
        this.current = scope.identification().find(exchange, scope.store()).orElse(null);
        this.pending = SessionChange.none(scope.now());
    }

    /** The session of the innermost session filter that has run. */
    public static Optional<Session> of(Exchange exchange) {
        return exchange.get(Session.class);
    }

    public static Session required(Exchange exchange) {
        return of(exchange).orElseThrow(Session::missing);
    }

    public static Refusal missing() {
        return new Refusal(500, "The gateway is misconfigured: a SessionManagementFilter must run first.");
    }

    /** Whether the store holds it, or will once this request's changes are saved. */
    public boolean willExist() {
        return current != null || wanted || pending.writes().values().stream().anyMatch(write -> write.value() != null);
    }

    /** Whether the store holds it. */
    public boolean exists() {
        return current != null;
    }

    public Optional<StoredSession> stored() {
        return Optional.ofNullable(current).map(Identification.Found::session);
    }

    SessionScope scope() {
        return scope;
    }

    void beforeCreation(Consumer<Session> action) {
        beforeCreation = action;
    }

    /** Has the session made even if nothing is written to it. */
    void want() {
        wanted = true;
    }

    public @Nullable String get(String name) {
        String own = own(name);
        String inherited = own == null ? inherited(name) : null;
        return inherited == null || isRemoved(name) ? own : inherited;
    }

    private @Nullable String own(String name) {
        AttributeWrite write = pending.writes().get(name);
        return write != null ? write.value() : attributes().get(name);
    }

    private @Nullable String inherited(String name) {
        return parent.isEmpty() ? null : parent.get().get(name);
    }

    private boolean isRemoved(String inheritedName) {
        return own(Parent.removalOf(inheritedName)) != null;
    }

    /** The attributes whose names start so. */
    public Map<String, String> startingWith(String prefix) {
        Map<String, String> found =
                new TreeMap<>(parent.map(bound -> bound.startingWith(prefix)).orElse(Map.of()));
        found.keySet().removeIf(this::isRemoved);
        attributes()
                .forEach((name, value) -> found.compute(name, (same, none) -> name.startsWith(prefix) ? value : null));
        pending.writes()
                .forEach((name, write) ->
                        found.compute(name, (same, old) -> name.startsWith(prefix) ? write.value() : null));
        return found;
    }

    private Map<String, String> attributes() {
        return current == null ? Map.of() : current.session().attributes();
    }

    /** Null removes. If a faster request has changed the attribute in the meantime, its value stays. */
    public void set(String name, @Nullable String value) {
        write(
                name,
                value,
                scope.forced().contains(name) || scope.forced().contains(name.substring(name.lastIndexOf('/') + 1)));
    }

    /** Like {@link #set}, but wins against a faster request. */
    public void force(String name, @Nullable String value) {
        write(name, value, true);
    }

    private void write(String name, @Nullable String value, boolean forced) {
        if (name.length() > StoredSession.MAX_NAME_LENGTH) {
            throw new IllegalArgumentException("An attribute's name is too long.");
        }
        if (value == null && inherited(name) != null) {
            force(Parent.removalOf(name), "1");
        }
        if (forced
                || pending.writes().containsKey(name)
                || !Objects.equals(value, attributes().get(name))) {
            pending = pending.writing(name, new AttributeWrite(attributes().get(name), value, forced));
        }
    }

    /** Writes at once. Of several requests that saw the same old value, only one gets true. */
    public boolean replace(String name, @Nullable String value) {
        pending = pending.writing(name, new AttributeWrite(attributes().get(name), value, false));
        return save() instanceof WriteResult.Applied applied && !applied.lost().contains(name);
    }

    /** The timeouts that the session has, or would have once somebody is logged in. */
    public Timeouts timeouts() {
        return pending.timeouts()
                .or(() -> stored().filter(session -> !session.isAnonymous()).map(StoredSession::timeouts))
                .orElseGet(scope::timeouts);
    }

    /** Marks the session as a user's. Its lifetime counts from now. */
    public void belongTo(long owner, Timeouts timeouts) {
        long age = stored().map(session -> scope.now() - session.createdAt()).orElse(0L);
        pending = pending.withOwner(owner)
                .withTimeouts(new Timeouts(timeouts.inactive(), age + timeouts.lifetime()))
                .touching();
        parent.ifPresent(bound -> bound.shareOwner(owner));
    }

    /** Writes at once. A later login sets its own. */
    public void changeTimeouts(Timeouts timeouts) {
        pending = pending.withTimeouts(timeouts).touching();
        save();
    }

    /** Seconds since 1970. */
    public long now() {
        return scope.now();
    }

    /** Seconds from now to the end of its lifetime. */
    public long lifetimeLeft() {
        return timeouts().lifetime()
                - stored().filter(session -> !session.isAnonymous())
                        .map(session -> scope.now() - session.createdAt())
                        .orElse(0L);
    }

    /** Gives the client a new cookie at once. If another request got there first, this one starts a new session. */
    public void renewIdentification() {
        if (parent.isPresent() && !parent.get().renewIdentification()) {
            startOver();
        }
        OptionalInt grace = scope.identification().graceAfterRenewal();
        if (current == null || grace.isEmpty()) {
            return;
        }
        Identification.Issue issue = scope.identification().issue(exchange).orElseThrow();
        SessionChange renewal = SessionKeys.renewal(
                current.session(),
                current.key(),
                issue.key(),
                grace.getAsInt(),
                scope.clock().millis());
        if (scope.store().apply(current.session().id(), renewal) instanceof WriteResult.Applied applied
                && !applied.lost().contains(SessionKeys.CURRENT)) {
            current = new Identification.Found(current.session().after(renewal), issue.key());
            announce = issue.announce();
            announce.accept(current.session().after(pending));
        } else {
            startOver();
        }
    }

    /** Ends the session on all nodes. Whatever this request writes afterwards starts a new one. */
    public void end() {
        if (current != null) {
            scope.store().end(current.session().id());
            scope.identification().forget(exchange);
        }
        startOver();
    }

    /** Ends this session, and all others of that user in its store. */
    public void endAllOf(long owner) {
        end();
        scope.store().endAllOf(owner);
    }

    private void startOver() {
        current = null;
        announce = session -> {};
        wanted = false;
        ended = false;
        pending = SessionChange.none(scope.now());
    }

    /** Makes the session now if it does not exist; nothing if this request cannot have one. */
    public Optional<StoredSession> ensure() {
        if (current == null && !ended) {
            create();
        }
        return stored();
    }

    public WriteResult save() {
        SessionChange change = SessionChange.none(scope.now()).then(pending);
        if (ended) {
            return new WriteResult.Ended();
        }
        if (current == null) {
            return willExist() ? create() : new WriteResult.Applied(Set.of());
        }
        if (change.isOnlyTouch() && change.lastAccess().isEmpty()) {
            return new WriteResult.Applied(Set.of());
        }
        pending = SessionChange.none(change.at());
        StoredSession after = withinLimits(current.session().after(change));
        WriteResult result = scope.store().apply(after.id(), change);
        // A write that comes too late is dropped; it must not bring the session back under a new name either.
        ended = result instanceof WriteResult.Ended;
        current = ended ? null : new Identification.Found(after, current.key());
        if (!ended && change.timeouts().isPresent()) {
            // A persistent cookie that this request has issued lasts as long as the session.
            announce.accept(after);
        }
        return result;
    }

    private WriteResult create() {
        Optional<Identification.Issue> issue = scope.identification().issue(exchange);
        if (issue.isEmpty() || !quota.hasRoom()) {
            return new WriteResult.Ended();
        }
        String key = issue.get().key();
        beforeCreation.accept(this);
        SessionChange change = pending.writing(SessionKeys.CURRENT, new AttributeWrite(null, key, true));
        StoredSession session = withinLimits(StoredSession.create(scope.group(), scope.now(), scope.anonymousTimeouts())
                .after(change));
        pending = SessionChange.none(scope.now());
        if (scope.store().create(session, key)) {
            if (!isAdmitted(session)) {
                return new WriteResult.Ended();
            }
            current = new Identification.Found(session, key);
            announce = issue.get().announce();
            announce.accept(session);
            return new WriteResult.Applied(Set.of());
        }
        // A parallel request with the same identifiers has made it.
        current = scope.store()
                .findByKey(key)
                .map(other -> new Identification.Found(other, key))
                .orElse(null);
        ended = current == null;
        pending = change;
        return save();
    }

    private boolean isAdmitted(StoredSession made) {
        // The quota may also throw.
        ended = true;
        try {
            ended = !quota.admits(made);
            return !ended;
        } finally {
            if (ended) {
                scope.store().end(made.id());
            }
        }
    }

    private static StoredSession withinLimits(StoredSession session) {
        if (session.attributes().size() > MAX_ATTRIBUTES || session.characters() > MAX_CHARACTERS) {
            throw new Refusal(507, "The session would hold more than " + MAX_ATTRIBUTES + " attributes or 4 MB.");
        }
        return session;
    }

    /** False for a request, such as a background poll, that must not keep the session alive. */
    public boolean countsAsUse() {
        return countsAsUse;
    }

    void countAsUse(boolean counts) {
        countsAsUse = counts;
    }

    /** Reads the session again, by the key that led to it. */
    public void refresh() {
        if (current != null) {
            save();
            current = scope.identification().find(exchange, scope.store()).orElse(null);
        }
    }

    /** Reads the session again, whether or not the request's key still leads to it. */
    void reload() {
        Identification.Found known = current;
        if (known != null) {
            current = scope.store()
                    .findById(known.session().id())
                    .map(session -> new Identification.Found(session, known.key()))
                    .orElse(null);
            ended = current == null;
        }
    }

    void touch() {
        pending = pending.touching();
        save();
    }

    /** For something that outlasts the request, such as a WebSocket; nothing if there is no session. */
    public Optional<SessionWatch> watch() {
        return stored().map(session -> new SessionWatch(scope.store(), session, scope.clock()));
    }

    /** The SESSION source. {@code @id} is a name for the session that gives no access to it. */
    @Nullable
    String fact(String name) {
        if (name.equals("@id") || name.equals("@id.create")) {
            return (name.equals("@id") ? stored() : ensure())
                    .map(session -> session.id().substring(session.group().length() + 1))
                    .orElse(null);
        }
        String value = name.startsWith("@") ? null : get(name);
        return value != null ? value : exchange.value(Source.AUTH, name);
    }

    /** A value of the first login that has it, whether or not that login is still good. */
    @Nullable
    String loginFact(String name) {
        return loginFact(startingWith(SessionWatch.LOGIN_PREFIX), name);
    }

    /** The same, from the attributes of any session. */
    public static @Nullable String loginFact(Map<String, String> attributes, String name) {
        return attributes.entrySet().stream()
                .filter(attribute -> attribute.getKey().startsWith(SessionWatch.LOGIN_PREFIX))
                .flatMap(login ->
                        Stream.ofNullable(AttributeMap.decode(login.getValue()).get(AuthNames.stored(name))))
                .findFirst()
                .orElse(null);
    }
}
