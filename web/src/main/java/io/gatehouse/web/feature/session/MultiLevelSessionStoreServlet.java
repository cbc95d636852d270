package io.gatehouse.web.feature.session;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.persistence.session.BackupQueue;
import io.gatehouse.persistence.session.LocalSessionStore;
import io.gatehouse.persistence.session.MultiLevelStore;
import io.gatehouse.persistence.session.MultiLevelStore.Strategy;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The declaration of the store that serves from memory and backs up to a database. */
final class MultiLevelSessionStoreServlet {
    private static final Parameter<String> MAIN = Parameter.servlet(
                    "MainServlet", Roles.LOCAL_STORE, "Gives the size of the memory level and the timeouts.")
            .required();
    private static final Parameter<String> BACKUP = Parameter.servlet(
                    "BackupServlet", Roles.SQL_STORE, "The database level.")
            .required();
    private static final Parameter<Integer> THREADS = Parameter.of(
                    "BackupThreads", ValueTypes.integer(1, 200), "Threads that write to the backup.")
            .byDefault("10");
    private static final Parameter<Duration> DELAY = Parameter.of(
                    "BackupThreads.DelayThreshold",
                    ValueTypes.seconds(0, 86_400),
                    "Logs a warning when a change has waited longer.")
            .byDefault("60");
    private static final Parameter<Integer> LENGTH = Parameter.of(
                    "BackupThreads.QueueLengthThreshold",
                    ValueTypes.integer(0, Integer.MAX_VALUE),
                    "Logs a warning when more sessions wait.")
            .byDefault("100");
    private static final Parameter<Integer> CAPACITY = Parameter.of(
                    "BackupThreads.MaxQueueLength",
                    ValueTypes.integer(1, 10_000_000),
                    "With this many sessions waiting, changes to others get 503. The end of a session is always taken.")
            .byDefault("100000");
    private static final Parameter<Strategy> STRATEGY = Parameter.of(
                    "PeerServlet.Strategy",
                    ValueTypes.choice(Strategy.class),
                    "failover believes memory until the backup reports a change; distributed asks the backup every half second.")
            .byDefault("failover");
    private static final Parameter<Duration> KEEP_DELETED = Parameter.of(
                    "KeepDeletedEntriesTimeout",
                    ValueTypes.seconds(0, 3600),
                    "How long an ended session is refused even if the backup still has it.")
            .byDefault("60");

    static final ComponentType TYPE = ComponentType.servlet(
                    "MultiLevelSessionStoreServlet",
                    "Serves sessions from memory and writes them to a database in the background.",
                    List.of(
                            MAIN,
                            BACKUP,
                            THREADS,
                            DELAY,
                            LENGTH,
                            CAPACITY,
                            STRATEGY,
                            KEEP_DELETED,
                            Parameter.noEffect(
                                    "PeerServlet", "Nodes meet in the backup store and never call each other.")),
                    MultiLevelSessionStoreServlet::create)
            .playing(Roles.SESSION_STORE);

    private MultiLevelSessionStoreServlet() {}

    private static SessionStoreServlet create(Setup setup) {
        SessionStoreServlet main = setup.servlet(setup.get(MAIN), SessionStoreServlet.class);
        SessionStore backup =
                setup.servlet(setup.get(BACKUP), SessionStoreServlet.class).store();
        LocalSessionStore.Limits limits = main.localLimits().orElseThrow();
        MultiLevelStore.Settings settings = new MultiLevelStore.Settings(
                new BackupQueue.Settings(setup.get(THREADS), setup.get(CAPACITY), setup.get(LENGTH), setup.get(DELAY)),
                setup.get(STRATEGY),
                setup.get(KEEP_DELETED));
        MultiLevelStore store = setup.shared(
                List.of(setup.name(), settings, backup),
                MultiLevelStore.class,
                () -> new MultiLevelStore(
                        settings, limits, backup, setup.services().clock()));
        setup.onActivation(() -> store.setLimits(limits));
        return new SessionStoreServlet(
                setup.registry().reaped(store),
                main.inactive(),
                main.lifetime(),
                main.anonymousInactive(),
                Optional.empty());
    }
}
