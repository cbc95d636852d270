package io.gatehouse.ejb.configuration;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.persistence.revisions.RevisionStore;

/** The history of the configuration, for the nodes, the console and the command alike. Every addition is audited. */
public record Revisions(RevisionStore store, AuditStore audit) {
    /** The author of what the gateway makes for itself at a first start. */
    public static final AuditEvent.Actor STARTER = new AuditEvent.Actor("(first start)", "", "");

    public static Revisions of(GatewayDatabase database) {
        return new Revisions(RevisionStore.of(database), new AuditStore(database.pool()));
    }

    /** 0 if there is none. */
    public int activeNumber() {
        return store.active().map(RevisionStore.Revision::number).orElse(0);
    }

    public ConfigFiles files(int number) {
        return ConfigFiles.unpack(store.content(number)
                .orElseThrow(() -> new InvalidValueException("There is no revision " + number + ".")));
    }

    /** Returns the new number. Refuses unless {@code base} is still the active revision. */
    public int add(int base, AuditEvent.Actor author, String comment, ConfigFiles files, Runnable trial) {
        if (base != activeNumber() || !addUnlessOvertaken(base, author, comment, files, trial)) {
            throw new InvalidValueException("Nothing was activated: this change starts from revision " + base + ", but "
                    + store.active()
                            .map(active -> active.author() + " has activated revision " + active.number() + " since.")
                            .orElse("there is no such revision."));
        }
        return base + 1;
    }

    public boolean addUnlessOvertaken(
            int base, AuditEvent.Actor author, String comment, ConfigFiles files, Runnable trial) {
        boolean added = store.add(base, author.name(), comment, files.pack(), trial);
        if (added) {
            audit.add(AuditEvent.now(
                    AuditEvent.Kind.CHANGE, author, "Activated a revision", "Revision " + (base + 1), comment));
        }
        return added;
    }
}
