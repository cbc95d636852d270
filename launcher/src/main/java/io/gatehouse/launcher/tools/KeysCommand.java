package io.gatehouse.launcher.tools;

import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.ejb.TimeSpans;
import io.gatehouse.keybox.MasterKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.DatabaseAccess;
import io.gatehouse.launcher.home.StateOptions;
import io.gatehouse.launcher.home.Teardown;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.keys.KeyPurpose;
import io.gatehouse.persistence.keys.KeySchedule;
import io.gatehouse.persistence.keys.MasterKeyChange;
import io.gatehouse.persistence.keys.SharedKey;
import java.io.IOException;
import java.net.URL;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gatehouse keys}. Running nodes notice what it does within a second. */
@Command(name = "keys", description = "Lists and rotates the keys that all nodes share, and changes the master key.")
public final class KeysCommand {
    private static final int MAX_KEY_BYTES = 4096;
    private static final String PURPOSES = "signing|url|session|totp";

    private final Terminal terminal;

    public KeysCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Command(description = "Lists the signing, URL, session and TOTP keys with their stages.")
    void list(@Mixin JsonOption json, @Mixin StateOptions state) throws IOException {
        List<SharedKey> keys = state.withDatabase(database -> Stream.of(KeyPurpose.values())
                .flatMap(purpose -> database.keys().list(purpose, Instant.now()).stream())
                .toList());
        json.print(
                terminal,
                Map.of(
                        "keys",
                        keys.stream()
                                .map(key -> Map.of(
                                        "purpose",
                                        key.purpose().toString(),
                                        "generation",
                                        key.generation(),
                                        "stage",
                                        key.stage().name().toLowerCase(Locale.ROOT),
                                        "usedFrom",
                                        key.usedFrom().toString(),
                                        "neededUntil",
                                        key.neededUntil().toString()))
                                .toList()),
                () -> keys.forEach(key -> terminal.out().println(describe(key))));
    }

    @Command(description = "Publishes a new key. The nodes use it when the publication time is over.")
    void rotate(
            @Parameters(paramLabel = PURPOSES, arity = "1..4") List<KeyPurpose> purposes,
            @Option(
                            names = "--in",
                            paramLabel = "TIME",
                            description = "Such as 10m, and at least 3s. Default: gatehouse.key-publication.")
                    Optional<String> time,
            @Mixin StateOptions state)
            throws IOException {
        Duration publication = time.map(TimeSpans.atLeast(KeySchedule.SHORTEST_PUBLICATION)::parse)
                .orElseGet(() -> state.settings(Map.of()).keySchedule().publication());
        state.withDatabase(database -> {
            for (KeyPurpose purpose : purposes) {
                SharedKey key = database.keys().rotate(purpose, Clock.systemUTC(), publication);
                audit(database, "rotate key", key.toString());
                terminal.out().println(describe(key));
            }
            return purposes;
        });
    }

    @Command(
            description =
                    "Deletes a retiring key at once. Sessions, tokens and links that were made with it stop working;"
                            + " TOTP secrets are kept.")
    void withdraw(
            @Parameters(paramLabel = PURPOSES) KeyPurpose purpose,
            @Parameters(paramLabel = "NUMBER") int generation,
            @Mixin StateOptions state)
            throws IOException {
        state.withDatabase(database -> {
            database.keys().withdraw(purpose, generation, Instant.now());
            audit(database, "withdraw key", purpose + " key " + generation);
            return purpose;
        });
        terminal.out().println("The " + purpose + " key " + generation + " is deleted.");
    }

    @Command(
            name = "change-master",
            description = "Seals all shared keys under a new master key. Sessions and keys stay.")
    void changeMaster(
            @Option(
                            names = "--key-stdin",
                            description = "Reads the new key from standard input, instead of making a random one.")
                    boolean given,
            @Mixin StateOptions state)
            throws IOException {
        ProcessSettings settings = state.settings(Map.of());
        MasterKey current = settings.masterKey();
        if (current.find().isEmpty()) {
            throw new Failure("There is no master key to change: " + current.origin() + " does not exist.");
        }
        if (!given && !current.isInFile()) {
            throw new Failure("The master key is set by " + MasterKey.SETTING
                    + ". Store a new one safely first, and give it with --key-stdin.");
        }
        String newKey = given ? terminal.readInput(MAX_KEY_BYTES) : Secrets.randomText(32);
        Teardown teardown = new Teardown(terminal.err(), 1);
        try {
            if (current.isInFile()) {
                teardown.start(() -> lock(settings.home()));
            }
            DatabaseAddress address =
                    teardown.start(() -> DatabaseAccess.open(settings)).address();
            MasterKeyChange change = new MasterKeyChange(address, current);
            if (change.finishInterrupted()) {
                terminal.out().println("An earlier change had been interrupted. It is finished first.");
            }
            GatewayDatabase database = teardown.start(() -> GatewayDatabase.open(address, current));
            change.to(newKey, database.keys());
            terminal.out()
                    .println("The master key is changed" + (current.isInFile() ? ", and is in " + current.origin() : "")
                            + ". Running nodes go on working. Give the new key to each node that has its own copy"
                            + " and restart it, before the next rotation. Older backups still need the old key.");
            audit(database, "change master key", "");
        } finally {
            teardown.now();
        }
    }

    /** Two changes at once could leave one key in the file and the other in the database. */
    private static FileChannel lock(Path home) throws IOException {
        FileChannel channel =
                FileChannel.open(home.resolve("master.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        channel.lock();
        return channel;
    }

    private static void audit(GatewayDatabase database, String action, String subject) {
        new AuditStore(database.pool()).add(AuditEvent.byCommand(action, subject, ""));
    }

    private static String describe(SharedKey key) {
        return key + ": "
                + switch (key.stage()) {
                    case PUBLISHED -> "published, will be used from " + key.usedFrom();
                    case ACTIVE -> "active since " + key.usedFrom();
                    case RETIRING ->
                        "retiring, accepted until " + key.neededUntil()
                                + switch (key.purpose()) {
                                    case SESSION -> " and while its sessions live";
                                    case TOTP -> " and until all secrets are encrypted anew";
                                    case SIGNING, URL -> "";
                                };
                };
    }
}
