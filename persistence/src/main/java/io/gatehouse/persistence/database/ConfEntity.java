package io.gatehouse.persistence.database;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Table;

/** A named value in the conf table. */
@Entity(name = "Conf")
@Table(name = "conf")
@IdClass(ConfEntity.Key.class)
public final class ConfEntity {
    public record Key(String cacheName, String parameter) {}

    @Id
    @Column(name = "cachename")
    String cacheName;

    @Id
    String parameter;

    @Column(name = "value")
    String text;

    ConfEntity() {}

    public ConfEntity(String cacheName, String parameter, String text) {
        this.cacheName = cacheName;
        this.parameter = parameter;
        this.text = text;
    }

    public String parameter() {
        return parameter;
    }

    public String text() {
        return text;
    }
}
