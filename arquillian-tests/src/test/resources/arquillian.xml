<?xml version="1.0" encoding="UTF-8"?>
<arquillian xmlns="http://jboss.org/schema/arquillian">
  <container qualifier="payara">
    <configuration>
      <property name="configurationXml">${it.domain}</property>
    </configuration>
  </container>
  <container qualifier="wildfly">
    <configuration>
      <property name="jbossHome">${env.WILDFLY_HOME}</property>
      <property name="managementPort">${it.management-port}</property>
      <property name="javaVmArguments">${it.wildfly-options}</property>
      <property name="startupTimeoutInSeconds">180</property>
      <property name="outputToConsole">false</property>
    </configuration>
  </container>
</arquillian>
