package io.gatehouse.ejb;

import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.passphrase.TypedPassphrases;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.database.DatabaseAddress;
import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;

/** The settings and the database of this node. Deployment fails if either cannot be used. */
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionManagement(TransactionManagementType.BEAN)
public class Installation {
    private ProcessSettings settings;
    private GatewayDatabase database;

    @PostConstruct
    void open() {
        settings = ProcessSettings.read(SettingsFile.behindServer());
        KeyAccess.of(settings.home(), System.getenv(), settings.allowExec())
                .withPrompt(TypedPassphrases::recall)
                .useInProcess();
        DatabaseAddress address = settings.databaseAddress()
                .orElseThrow(() ->
                        new IllegalStateException("Set gatehouse.db to postgresql://user:password@host/database."));
        database = GatewayDatabase.open(address, settings.masterKey());
    }

    public ProcessSettings settings() {
        return settings;
    }

    public GatewayDatabase database() {
        return database;
    }

    @PreDestroy
    void close() {
        database.close();
    }
}
