package io.gatehouse.launcher.home;

import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.launcher.postgres.EmbeddedPostgres;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.DatabaseAddress;
import java.io.IOException;
import java.util.Optional;

/** The database that the settings name: the operator's, or the embedded one for as long as this is open. */
public record DatabaseAccess(String url, DatabaseAddress address, Optional<EmbeddedPostgres> embedded)
        implements AutoCloseable {

    public static DatabaseAccess open(ProcessSettings settings) throws IOException {
        // A key that cannot be a key is refused before anything is made.
        settings.masterKey().find();
        Optional<DatabaseAddress> given = settings.databaseAddress();
        if (given.isPresent()) {
            return new DatabaseAccess(settings.database().orElseThrow(), given.get(), Optional.empty());
        }
        EmbeddedPostgres postgres =
                EmbeddedPostgres.open(PrivateFiles.createFolder(settings.home()).resolve("database"));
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
