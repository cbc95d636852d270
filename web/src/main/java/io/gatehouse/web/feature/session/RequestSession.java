package io.gatehouse.web.feature.session;

import io.gatehouse.persistence.session.AttributeWrite;
import io.gatehouse.persistence.session.SessionChange;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.persistence.session.Timeouts;
import io.gatehouse.persistence.session.WriteResult;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.Session;
import io.gatehouse.web.core.session.SessionWatch;
import io.gatehouse.web.feature.session.SessionState.Absent;
import io.gatehouse.web.feature.session.SessionState.Closed;
import io.gatehouse.web.feature.session.SessionState.Stored;
import io.gatehouse.web.feature.session.SessionStorage.Creation;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A request's session: its {@link SessionState}, and the changes that are not saved yet. */
final class RequestSession implements Session {
    private static final WriteResult NOTHING_LOST = new WriteResult.Applied(Set.of());

    private final SessionScope scope;
    private final Optional<Parent> parent;
    private final SessionStorage storage;
    private SessionState state;
    private SessionChange pending;
    private Consumer<Session> beforeCreation = session -> {};
    private boolean countsAsUse = true;

    /** Looks the request's session up. */
    RequestSession(SessionScope scope, Exchange exchange, Optional<Parent> parent, Quota quota) {
        this.scope = scope;
        this.parent = parent;
        this.storage = new SessionStorage(scope, exchange, parent, quota);
        this.pending = SessionChange.none(scope.now());
        this.state = storage.lookUp();
    }

    /** That of the innermost session filter that has run. */
    static Optional<RequestSession> in(Exchange exchange) {
        return Session.of(exchange).map(RequestSession.class::cast);
    }

    SessionScope scope() {
        return scope;
    }

    void beforeCreation(Consumer<Session> action) {
        beforeCreation = action;
    }

    /** Has the session made even if nothing is written to it. */
    void want() {
        if (state instanceof Absent) {
            state = Absent.WANTED;
        }
    }

    @Override
    public Optional<StoredSession> stored() {
        return state instanceof Stored stored ? Optional.of(stored.session()) : Optional.empty();
    }

    @Override
    public boolean willExist() {
        return exists()
                || state == Absent.WANTED
                || pending.writes().values().stream().anyMatch(write -> write.value() != null);
    }

    @Override
    public @Nullable String get(String name) {
        return view().get(name);
    }

    @Override
    public Map<String, String> startingWith(String prefix) {
        return view().startingWith(prefix);
    }

    private AttributeView view() {
        return new AttributeView(pending.writes(), attributes(), parent);
    }

    private Map<String, String> attributes() {
        return state instanceof Stored stored ? stored.session().attributes() : Map.of();
    }

    @Override
    public void set(String name, @Nullable String value) {
        write(
                name,
                value,
                scope.forced().contains(name) || scope.forced().contains(name.substring(name.lastIndexOf('/') + 1)));
    }

    @Override
    public void force(String name, @Nullable String value) {
        write(name, value, true);
    }

    private void write(String name, @Nullable String value, boolean forced) {
        if (name.length() > StoredSession.MAX_NAME_LENGTH) {
            throw new IllegalArgumentException("An attribute's name is too long.");
        }
        if (value == null) {
            view().noteOfRemoval(name).ifPresent(note -> force(note.getKey(), note.getValue()));
        }
        if (forced
                || pending.writes().containsKey(name)
                || !Objects.equals(value, attributes().get(name))) {
            pending = pending.writing(name, new AttributeWrite(attributes().get(name), value, forced));
        }
    }

    @Override
    public boolean replace(String name, @Nullable String value) {
        pending = pending.writing(name, new AttributeWrite(attributes().get(name), value, false));
        return save() instanceof WriteResult.Applied applied && !applied.lost().contains(name);
    }

    @Override
    public Timeouts timeouts() {
        return pending.timeouts()
                .or(() -> stored().filter(session -> !session.isAnonymous()).map(StoredSession::timeouts))
                .orElseGet(scope::timeouts);
    }

    @Override
    public void belongTo(long owner, Timeouts timeouts) {
        long age = stored().map(session -> scope.now() - session.createdAt()).orElse(0L);
        pending = pending.withOwner(owner)
                .withTimeouts(new Timeouts(timeouts.inactive(), age + timeouts.lifetime()))
                .touching();
        parent.ifPresent(bound -> bound.shareOwner(owner));
    }

    @Override
    public void changeTimeouts(Timeouts timeouts) {
        pending = pending.withTimeouts(timeouts);
        touch();
    }

    void touch() {
        pending = pending.touching();
        save();
    }

    @Override
    public long now() {
        return scope.now();
    }

    @Override
    public long lifetimeLeft() {
        return timeouts().lifetime()
                - stored().filter(session -> !session.isAnonymous())
                        .map(session -> scope.now() - session.createdAt())
                        .orElse(0L);
    }

    @Override
    public void renewIdentification() {
        if (!renew() && parent.isEmpty()) {
            startOver();
        }
    }

    /** False if another request was faster, for this session or for one above it. */
    private boolean renew() {
        if (parent.isPresent() && !parent.get().session().renew()) {
            state = Closed.KEY_SUPERSEDED;
            return false;
        }
        if (parent.isEmpty() && state instanceof Stored stored) {
            state = storage.renewKey(stored, pending);
            return exists();
        }
        return true;
    }

    @Override
    public void end() {
        if (state instanceof Stored stored) {
            scope.store().end(stored.session().id());
            scope.identification().forget(storage.exchange());
        }
        startOver();
    }

    @Override
    public void endAllOf(long owner) {
        end();
        scope.store().endAllOf(owner);
    }

    @Override
    public void detach() {
        state = Closed.REFUSED;
        pending = SessionChange.none(scope.now());
    }

    private void startOver() {
        state = Absent.UNTIL_WRITTEN;
        pending = SessionChange.none(scope.now());
    }

    @Override
    public Optional<StoredSession> ensure() {
        if (state instanceof Absent) {
            create();
        }
        return stored();
    }

    @Override
    public WriteResult save() {
        if (state instanceof Stored stored) {
            return update(stored);
        }
        return state instanceof Closed ? new WriteResult.Ended() : willExist() ? create() : NOTHING_LOST;
    }

    private WriteResult update(Stored stored) {
        SessionChange change = SessionChange.none(scope.now()).then(pending);
        if (change.isOnlyTouch() && change.lastAccess().isEmpty()) {
            return NOTHING_LOST;
        }
        pending = SessionChange.none(change.at());
        StoredSession after = SessionStorage.withinLimits(stored.session().after(change));
        WriteResult result = scope.store().apply(after.id(), change);
        state = result instanceof WriteResult.Ended ? Closed.ENDED_ELSEWHERE : stored.with(after);
        if (exists() && change.timeouts().isPresent()) {
            // A persistent cookie that this request has issued lasts as long as the session.
            stored.announce().accept(after);
        }
        return result;
    }

    private WriteResult create() {
        Optional<Identification.Issue> issue = storage.keyForNewSession();
        if (issue.isEmpty()) {
            return new WriteResult.Ended();
        }
        beforeCreation.accept(this);
        SessionChange first = pending;
        // If this throws, the error page must not try again.
        pending = SessionChange.none(scope.now());
        state = Closed.REFUSED;
        Creation creation = storage.create(issue.get(), first);
        if (creation instanceof Creation.Joined joined) {
            state = joined.state();
            pending = joined.unwritten();
            return save();
        }
        state = ((Creation.Settled) creation).state();
        return exists() ? NOTHING_LOST : new WriteResult.Ended();
    }

    @Override
    public boolean countsAsUse() {
        return countsAsUse;
    }

    void countAsUse(boolean counts) {
        countsAsUse = counts;
    }

    @Override
    public void refresh() {
        if (exists() && save() instanceof WriteResult.Applied) {
            state = storage.lookUp();
        }
    }

    /** Unlike {@link #refresh}, this also works for a session whose cookie the request itself has issued. */
    void reload() {
        state = storage.readAgain(state);
    }

    boolean isStillReachable() {
        return storage.readAgain(state) instanceof Stored;
    }

    @Override
    public Optional<SessionWatch> watch() {
        return stored().map(session -> new SessionWatch(scope.store(), session, scope.clock()));
    }
}
