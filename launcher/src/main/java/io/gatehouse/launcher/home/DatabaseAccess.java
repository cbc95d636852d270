package io.gatehouse.launcher.home;

import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.launcher.postgres.EmbeddedPostgres;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.DatabaseAddress;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Optional;

/** The database that the settings name: the operator's, or the embedded one for as long as this is open. */
public record DatabaseAccess(String url, DatabaseAddress address, Optional<EmbeddedPostgres> embedded)
        implements AutoCloseable {
    private static final String FOLDER = "database";

    /** Whether the home has an embedded database already. {@link #open} would make one. */
    public static boolean hasEmbedded(ProcessSettings settings) {
        return Files.isDirectory(settings.home().resolve(FOLDER));
    }

    public static DatabaseAccess open(ProcessSettings settings) throws IOException {
        // A key that cannot be a key is refused before anything is made.
        settings.masterKey().find();
        Optional<DatabaseAddress> given = settings.databaseAddress();
        if (given.isPresent()) {
            return new DatabaseAccess(settings.database().orElseThrow(), given.get(), Optional.empty());
        }
        EmbeddedPostgres postgres =
                EmbeddedPostgres.open(PrivateFiles.createFolder(settings.home()).resolve(FOLDER));
        return new DatabaseAccess(postgres.url(), ConnectStrings.postgres(postgres.url()), Optional.of(postgres));
    }

    @Override
    public void close() throws IOException {
        if (embedded.isPresent()) {
            embedded.get().close();
        }
    }

    @Override
    public String toString() {
        return address.toString();
    }
}
